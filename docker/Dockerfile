# Build from the repository's root: docker build -f docker/Dockerfile -t kafka-connect-kintone .

FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -ntp -Dquick -DskipTests -pl distribution,kintone-simulator -am package
WORKDIR /plugins
RUN jar -xf /src/distribution/target/kafka-connect-kintone-*.zip

FROM eclipse-temurin:17-jre AS simulator
COPY --from=build /src/kintone-simulator/target/kintone-simulator-*.jar /simulator/simulator.jar
COPY --from=build /src/kintone-simulator/target/lib/ /simulator/lib/
USER nobody
ENTRYPOINT ["java", "-Dfile.encoding=UTF-8", "-jar", "/simulator/simulator.jar"]

# Confluent's image brings its Avro converter.
FROM confluentinc/cp-kafka-connect:8.0.0 AS connect
COPY --from=build /plugins/ /usr/share/confluent-hub-components/
ENV CONNECT_PLUGIN_PATH=/usr/share/java,/usr/share/confluent-hub-components
