# Sourced by the scripts. It sets jvm_args; find_java TOOL exports JAVA_HOME for a Java 25 or later with that tool.
find_java() {
  local home version
  for home in "${KRONFLOW_JAVA_HOME:-}" "${JAVA_HOME:-}" PATH /usr/lib/jvm/* /opt/java/* /opt/*jdk* \
    "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/* /Library/Java/JavaVirtualMachines/*/Contents/Home; do
    if [[ $home == PATH ]]; then
      home=$(command -v java) && home=$(readlink -f "$home") || continue
      home=${home%/bin/java}
    fi
    [[ -x $home/bin/$1 && -r $home/release ]] || continue
    version=$(<"$home/release")
    if [[ $version =~ JAVA_VERSION=\"([0-9]+) ]] && ((BASH_REMATCH[1] >= 25)); then
      export JAVA_HOME=$home
      return
    fi
  done
  echo "error: Kronflow needs Java 25, and found no $1 of that version. Install a JDK 25 (Temurin from" \
    "https://adoptium.net, or the package openjdk-25-jdk) and point JAVA_HOME at it." >&2
  return 1
}

jvm_args=("@${BASH_SOURCE[0]%/*}/jvm.args")
[[ $OSTYPE != linux* ]] || jvm_args+=("@${BASH_SOURCE[0]%/*}/linux.args")
