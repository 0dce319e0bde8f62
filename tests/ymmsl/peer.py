"""Answers of the real ymmsl and libmuscle. Takes a question's name and a JSON file of cases, and prints JSON."""

import json
import sys
import time
import warnings

import ymmsl
from libmuscle.manager.hammer import flatten
from libmuscle.planner.planner import Planner
from libmuscle.planner.resources import Core, CoreSet, OnNodeResources, Resources
from muscle3.muscle_manager import load_configuration
from ymmsl import v0_2


def setting(spelling):
    """The Python type and value of a setting that is spelled so, or None if it is refused."""
    try:
        value = ymmsl.load(f"ymmsl_version: v0.2\nsettings:\n  x: {spelling}\n").settings["x"]
    except Exception:
        return None
    return [type(value).__name__, repr(value) if isinstance(value, (int, float)) else value]


def saved(paths):
    """Several files as ymmsl itself saves them."""
    return ymmsl.dump(load_configuration(paths))


def loads(path):
    try:
        return bool(saved([path]))
    except BaseException:
        return False


def flat(paths):
    configuration = load_configuration(paths)
    v0_2.resolve(v0_2.Reference([]), configuration, False)
    configuration.check_consistent()
    for model in configuration.models.values():
        v0_2.resolve_timelines(model)
    return flatten(configuration)


def flattened(paths):
    model = flat(paths).root_model()
    return {
        "components": {str(c.name): [c.multiplicity, str(c.timeline)] for c in model.components.values()},
        "conduits": sorted(f"{conduit.sender} {conduit.receiver}" for conduit in model.conduits),
    }


def machine(cores, nodes):
    return Resources(
        [OnNodeResources(f"node{n + 1:06d}", CoreSet([Core(c, {c}) for c in range(cores)])) for n in range(nodes)]
    )


def plan(case):
    """On virtual nodes if `nodes` is 0."""
    planner = Planner(machine(case["cores"], case["nodes"] or 1))
    allocation = planner.allocate_all(load_configuration([case["path"]]), case["nodes"] == 0)
    return {
        str(name): [[int(rank.node_name[4:]) - 1, sorted(rank.hwthreads())] for rank in assigned.by_rank]
        for name, assigned in allocation.items()
    }


def seconds_to_plan(case):
    started = time.perf_counter()
    plan(case)
    return time.perf_counter() - started


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with open(sys.argv[2]) as cases:
        print(json.dumps([globals()[sys.argv[1]](case) for case in json.load(cases)]))
