"""libmuscle's next and previous checkpoint for each case in a JSON file."""

import json
import sys

from libmuscle.checkpoint_triggers import CombinedCheckpointTriggers
from ymmsl.v0_2 import CheckpointAtRule, CheckpointRangeRule

answers = []
with open(sys.argv[1]) as cases:
    for rules, time in json.load(cases, parse_int=float):
        each = [CheckpointAtRule(**rule) if "at" in rule else CheckpointRangeRule(**rule) for rule in rules]
        trigger = CombinedCheckpointTriggers(each)
        answers.append([trigger.next_checkpoint(time), trigger.previous_checkpoint(time)])
print(json.dumps(answers))
