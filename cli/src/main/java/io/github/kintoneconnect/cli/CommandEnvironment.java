package io.github.kintoneconnect.cli;

import java.io.InputStream;
import java.io.PrintWriter;
import java.util.Map;

/** What a command has of the outside world, apart from files and Kintone. */
record CommandEnvironment(
    InputStream in, PrintWriter out, PrintWriter err, Map<String, String> environment) {}
