"""Fuzzes an installed compiler, goes on after each find, and groups the finds by kind.

    python benchmarks/fuzzing.py cirq --seconds 600 --keep finds

The time is shared among the pipelines of compilers.py. A kind is the gates and features of a shrunk find.
`confirm.py` then checks every find, shrunk or not, with the SDK's own matrices.
"""

import argparse
import os
import pickle
import re
import time
from collections import Counter
from importlib import import_module
from pathlib import Path

from compilers import COMPILERS

from qcheck import InputError
from qcheck.hunt.compilation import Ending
from qcheck.hunt.counterexample import counterexample_of
from qcheck.hunt.draw import traits_of
from qcheck.hunt.pool import CompilerPool
from qcheck.hunt.runs import FuzzPlan, make_fuzzer
from qcheck.hunt.shrinker import Shrinker
from qcheck.hunt.sketch import flattened

SHRINKING_SECONDS = 10
ENOUGH = 3  # finds that one trait explains, before it is no longer sent


def quietly(_):
    pass


def kind_of(sketch):
    return frozenset(trait for trait in traits_of(sketch) if not trait.startswith(("width", "OpenQASM", "any")))


def known_kind(pool, sketch, kinds):
    """A kind that it has, if it is compiled rightly once that kind's gates are taken out."""
    for kind in kinds:
        if kind <= kind_of(sketch):
            rest = [each for each in sketch.instructions if not kind & {part.name for part in flattened([each])}]
            if pool.run(sketch.holding(rest), lambda: None).ending == Ending.EQUIVALENT:
                return kind
    return None


def record(arguments, name, found):
    """For confirm.py."""
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
        with open(arguments.keep / f"{arguments.package}.pickle", "ab") as file:
            file.write(pickle.dumps((name, found.original, found.candidate, found.result.to_dict())))


def campaign(name, sdk, compile, options, seconds, arguments):
    options = dict(options)
    plan = FuzzPlan(seed=arguments.seed, jobs=arguments.jobs, features=options.pop("features", None))
    fuzzer, kinds = make_fuzzer(compile, sdk, plan, options, quietly), Counter()
    tested = fuzzer.pool.tested
    with fuzzer.pool, CompilerPool(tested, 1, 10) as aside:
        for sketch, compilation in fuzzer.finds(seconds):
            record(arguments, name, counterexample_of(tested, sketch, compilation))
            if (kind := known_kind(aside, sketch, kinds)) is None:
                shrinker = Shrinker(aside, sketch, SHRINKING_SECONDS, quietly)
                shrinker.shrink(compilation)
                found = counterexample_of(tested, shrinker.sketch, shrinker.smallest)
                record(arguments, name, found)
                if (kind := kind_of(shrinker.sketch)) not in kinds and arguments.keep:
                    label = re.sub(r"\W+", "-", " ".join([name, *sorted(kind)]))[:100]
                    found.save(arguments.keep / arguments.package / label)
            kinds[kind] += 1
            gates = kind & tested.kit.forms.keys()
            if len(gates) == 1 and kinds[kind] >= ENOUGH and not gates & set(tested.kit.common):
                fuzzer.refusals.dropped |= gates
    print(f"\n{name}: {fuzzer.tally}", flush=True)
    for kind, count in kinds.most_common():
        print(f"  found {count} times: {' '.join(sorted(kind))}")
    return Counter(fuzzer.tally.counts())


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("package", choices=COMPILERS)
    parser.add_argument("--seconds", type=float, default=600, help="in all, shrinking included")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--only", help="the pipelines whose names hold this")
    parser.add_argument("--keep", type=Path, help="save the first find of each kind under this folder")
    arguments = parser.parse_args()
    sdk, make_pipelines = COMPILERS[arguments.package]
    pipelines = {name: each for name, each in make_pipelines().items() if (arguments.only or "") in name}
    print(arguments.package, import_module(arguments.package).__version__)
    start, total = time.monotonic(), Counter()
    for done, (name, (compile, options)) in enumerate(pipelines.items()):
        seconds = max(1, (start + arguments.seconds - time.monotonic()) / (len(pipelines) - done))
        try:
            total += campaign(name, sdk, compile, options, seconds, arguments)
        except InputError as error:
            print(f"\n{name}: {error}")
        arguments.seed += 1
    took = f"{time.monotonic() - start:.0f} s ({sum(os.times()[:4]):.0f} s of CPU)"
    print(f"\nIn all: {took}, {total.total():,} circuits, {dict(total)}")


if __name__ == "__main__":
    main()
