# Redis and Kafka for one machine: `docker compose up --detach`. See docs/scaling.md.
# Neither asks for a password, so both listen on 127.0.0.1 alone.
services:
  redis:
    image: redis:7
    command: [redis-server, --save, ""]
    ports: ["127.0.0.1:6379:6379"]

  kafka:
    image: apache/kafka:4.1.0
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://127.0.0.1:9093
      # Clients connect to this address after their first request. Other hosts need one that they can reach.
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://127.0.0.1:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@127.0.0.1:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
