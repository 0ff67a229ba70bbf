# shellcheck shell=sh disable=SC2034,SC2154
# Read by mvnw, which is otherwise Apache's script. Alone, that script ignores Maven's settings when
# it downloads Maven, and the Maven that it downloads lacks an installation's conf/settings.xml.

# An installed Maven has all of its user's settings: mirrors, proxies and credentials.
if [ "${MVNW_IGNORE_INSTALLED-}" != true ] && command -v mvn >/dev/null &&
  mvn -B -v 2>/dev/null </dev/null | grep -Eq 'Apache Maven 3\.([89]|[1-9][0-9])\.'; then
  exec mvn "$@"
fi

if [ -z "${MVNW_REPOURL-}" ]; then
  settings=$HOME/.m2/settings.xml previous=
  for argument in "$@"; do
    case $previous in -s | --settings) settings=$argument ;; esac
    case $argument in --settings=*) settings=${argument#*=} ;; esac
    previous=$argument
  done
  if [ -f "$settings" ] && set_java_home; then
    MVNW_REPOURL=$("$JAVACMD" "$(native_path "$scriptDir/.mvn/wrapper/CentralMirror.java")" \
      "$(native_path "$settings")") || die "mvnw cannot read the mirrors of $settings"
  fi
fi

if ! command -v unzip >/dev/null; then
  distributionSha256Sum=$(trim "$(sed -n 's/^distributionTarSha256Sum=//p' "$scriptDir/.mvn/wrapper/maven-wrapper.properties")")
fi
