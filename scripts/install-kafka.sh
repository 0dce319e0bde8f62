#!/usr/bin/env bash
# Fetches a Kafka broker with Maven, once, for the tests and benchmarks. tests/support/programs.ts names the same folder.
set -euo pipefail

version=4.1.0
folder=${XDG_CACHE_HOME:-$HOME/.cache}/beamtwin/ci/kafka-$version
[ ! -d "$folder" ] || exit 0

mkdir -p "$(dirname "$folder")"
staging=$(mktemp -d "$folder.XXXXXX")
trap 'rm -rf "$staging"' EXIT
cat >"$staging/pom.xml" <<POM
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>beamtwin</groupId><artifactId>broker</artifactId><version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId><version>$version</version>
    </dependency>
  </dependencies>
</project>
POM
mvn --quiet --batch-mode --file "$staging/pom.xml" dependency:copy-dependencies -DoutputDirectory="$staging/jars"
mv "$staging/jars" "$folder"
