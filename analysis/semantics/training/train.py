"""Trains the model that ranks the places of a type error, and estimates its accuracy on other programs.

    pip install -r analysis/semantics/training/requirements.txt
    python3 analysis/semantics/training/train.py students.jsonl

docs/type-errors.md describes the data. The same data and versions give the same model.
"""

import json
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np

CRATE = Path(__file__).resolve().parent.parent
ROUNDS = 300
FOLDS = 5
PARAMETERS: dict[str, Any] = {
    "objective": "lambdarank",
    "learning_rate": 0.06,
    "num_leaves": 24,
    "min_data_in_leaf": 60,
    "feature_fraction": 0.15,
    "extra_trees": True,
    "lambda_l2": 10,
    "seed": 1,
    "deterministic": True,
    "force_row_wise": True,
    "num_threads": 1,
    "verbosity": -1,
}
CREDIT = """\
# Written by training/train.py. Trained on programs by students at UC San Diego (ucsd-progsys/yunounderstand-data, CC0),
# with the changed expressions of Seidel, Sibghat, Chaudhuri, Weimer and Jhala, "Learning to Blame", OOPSLA 2017
# (ucsd-progsys/nate, BSD 3-Clause).
"""


@dataclass
class Candidates:
    """A row for each candidate."""

    program: np.ndarray
    features: np.ndarray
    was_changed: np.ndarray


def bare(text: bytes, start: int, end: int) -> tuple[int, int]:
    """A range without the white space and the parentheses around it."""
    inner = text[start:end]
    start, end = end - len(inner.lstrip()), start + len(inner.rstrip())
    depths = np.cumsum([(byte == ord("(")) - (byte == ord(")")) for byte in text[start:end]])
    is_enclosed = end - start > 2 and depths[-1] == 0 and depths[:-1].min() > 0
    return bare(text, start + 1, end - 1) if is_enclosed else (start, end)


def changed_ranges(program: dict[str, Any]) -> set[tuple[int, int]]:
    text = program["bad"].encode()
    starts = np.cumsum([0, 0] + [len(line) + 1 for line in text.split(b"\n")])
    return {bare(text, starts[a] + b, starts[c] + d) for a, b, c, d in program["changed"]}


def find_candidates(programs: list[dict[str, Any]]) -> Candidates:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{index}.ml") for index in range(len(programs))]
        for path, program in zip(paths, programs):
            path.write_bytes(program["bad"].encode())
        command = ["cargo", "run", "--quiet", "--example", "blame_features", "--", *paths]
        rows = np.loadtxt(subprocess.check_output(command, cwd=CRATE, text=True).splitlines())
    changed = [changed_ranges(program) for program in programs]
    places = rows[:, :3].astype(int)
    labels = [bare(programs[index]["bad"].encode(), start, end) in changed[index] for index, start, end in places]
    return Candidates(places[:, 0], rows[:, 3:], np.array(labels))


def train(candidates: Candidates, chosen: np.ndarray) -> lightgbm.Booster:
    groups = np.unique(candidates.program[chosen], return_counts=True)[1]
    data = lightgbm.Dataset(candidates.features[chosen], candidates.was_changed[chosen], group=groups)
    return lightgbm.train(PARAMETERS, data, ROUNDS)


def accuracy(candidates: Candidates, scores: np.ndarray, programs: int) -> str:
    """A program without candidates counts as a miss."""
    hits = np.zeros(3)
    for program in np.unique(candidates.program):
        own = candidates.program == program
        ranked = candidates.was_changed[own][np.argsort(-scores[own], kind="stable")]
        hits += [ranked[0], ranked[:3].any(), ranked.any()]
    return "top-1 {:.1f}%, top-3 {:.1f}%, any candidate {:.1f}%".format(*(100 * hits / programs))


def cross_validate(candidates: Candidates, problems: list[str]) -> np.ndarray:
    """Scores each program by a model that saw no answer to the same problem, since those are often near copies."""
    sizes, fold_of = [0] * FOLDS, {}
    for problem, count in Counter(problems).most_common():
        fold_of[problem] = sizes.index(min(sizes))
        sizes[fold_of[problem]] += count
    folds = np.array([fold_of[problem] for problem in problems])[candidates.program]
    scores = np.zeros(len(folds))
    for fold in range(FOLDS):
        scores[folds == fold] = train(candidates, folds != fold).predict(candidates.features[folds == fold])
    return scores


def words(node: dict[str, Any]) -> list[str]:
    """Features are whole numbers, so any threshold between two of them is the same."""
    if "leaf_value" in node:
        return [f"{node['leaf_value']:.4f}"]
    test = f"{node['split_feature']}<{int(np.floor(node['threshold'])) + 1}"
    return [test, *words(node["left_child"]), *words(node["right_child"])]


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    programs = [json.loads(line) for line in Path(sys.argv[1]).read_text(encoding="utf-8").splitlines()]
    candidates = find_candidates(programs)
    held_out = cross_validate(candidates, [program["problem"] for program in programs])
    print("problems left out:", accuracy(candidates, held_out, len(programs)))
    model = train(candidates, np.ones(len(candidates.program), dtype=bool))
    print("training data:    ", accuracy(candidates, model.predict(candidates.features), len(programs)))
    trees = (" ".join(words(tree["tree_structure"])) + "\n" for tree in model.dump_model()["tree_info"])
    Path(CRATE, "src/blame/model.txt").write_text(CREDIT + "".join(trees), encoding="utf-8")


if __name__ == "__main__":
    main()
