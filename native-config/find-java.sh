# shellcheck shell=bash
# Sourced by the scripts. It sets jvm_args; find_java TOOL exports JAVA_HOME for a Java 25 or later with that tool.
find_java() {
  local home version wanted='JAVA_VERSION="([0-9]+)'
  for home in "${KRONFLOW_JAVA_HOME:-}" "${JAVA_HOME:-}" PATH /usr/lib/jvm/* /opt/java/* /opt/*jdk* \
    "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/* /Library/Java/JavaVirtualMachines/*/Contents/Home; do
    if [[ $home == PATH ]]; then
      home=$(command -v java) || continue
      home=$(readlink -f "$home") || continue
      home=${home%/bin/java}
    fi
    [[ -x $home/bin/$1 && -r $home/release ]] || continue
    version=$(<"$home/release")
    if [[ $version =~ $wanted ]] && ((BASH_REMATCH[1] >= 25)); then
      export JAVA_HOME=$home
      return
    fi
  done
  echo "error: Kronflow needs Java 25, and found no $1 of that version. Install a JDK 25 (Temurin from" \
    "https://adoptium.net, or the package openjdk-25-jdk) and point JAVA_HOME at it." >&2
  return 1
}

# An installed Maven spares the wrapper its download.
maven() {
  if command -v mvn >/dev/null; then mvn "$@"; else ./mvnw "$@"; fi
}

jvm_args=("@${BASH_SOURCE[0]%/*}/jvm.args")
[[ $OSTYPE != linux* ]] || jvm_args+=("@${BASH_SOURCE[0]%/*}/linux.args")

# The last of two settings counts, so a site's own share of the memory is given again after ours.
for option in ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-}; do
  [[ $option != -XX:MaxRAMPercentage=* ]] || jvm_args+=("$option")
done

# The JVM refuses to start with two collectors, so ours gives way to one that the site or the user has chosen.
collector='-XX:[+]Use(G1|Parallel|Z|Shenandoah|Epsilon)GC'
if [[ "${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-} ${KRONFLOW_JAVA_OPTS:-}" =~ $collector ]]; then
  jvm_args+=(-XX:-UseSerialGC)
fi
