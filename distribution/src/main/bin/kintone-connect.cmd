@echo off
rem The command line. It needs Java 17 or later, and no Kafka.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" -cp "%~dp0cli.bundle;%~dp0..\lib\*" io.github.kintoneconnect.cli.Main %*
