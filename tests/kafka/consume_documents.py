"""Prints a topic's documents, up to a stop document, as bluesky-kafka's dispatcher hands them over."""

import json
import sys

from bluesky_kafka import RemoteDispatcher

brokers, topic = sys.argv[1:]
documents = []
dispatcher = RemoteDispatcher([topic], brokers, "test", consumer_config={"auto.offset.reset": "earliest"})
dispatcher.subscribe(lambda name, document: documents.append([name, document]))
dispatcher.start(continue_polling=lambda: not documents or documents[-1][0] != "stop")
print(json.dumps(documents))
