"""What other programs can rely on, as lists that can be compared between releases."""

import re
import subprocess

from prometheus_client.parser import text_string_to_metric_families

from tests.support.pixelgate import PROGRAM
from tests.support.waiting import TIMEOUT

_LABELS_THAT_VARY = {"version", "python", "le"}


def output(*arguments, statuses=(0,)):
    command = [PROGRAM, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=TIMEOUT)
    assert done.returncode in statuses, done.stderr
    return done.stdout


def command_lines(*words):
    """A line for the command, and for each of its arguments, flags, choices and variables."""
    name, page = " ".join(["pixelgate", *words]), output(*words, "--help")
    sections = dict(re.findall(r"(?m)^(\w+):\n((?:  .*\n)+)", page))
    entries = {title: re.split(r"(?m)^  (?=\S)", body)[1:] for title, body in sections.items()}
    yield name
    for number, entry in enumerate(entries.get("Arguments", []), 1):
        yield f"{name} ARGUMENT-{number}"
        if "required]" in entry:
            yield f"{name} ARGUMENT-{number} is required"
    for entry in entries["Options"]:
        spelling = re.split(r"  |\n", entry)[0]
        flags = re.findall(r"(?<!\S)--?[\w-]+", spelling)
        value = spelling.rpartition(flags[-1])[2].strip(" <>[]")
        values = ["VALUE", *value.split("|")] if "|" in value else ["VALUE" if value else ""]
        yield from (f"{name} {flag} {each}".strip() for flag in flags for each in values)
        for variable in re.findall(r"env\s+var:\s+(\w+)", entry):
            yield f"{variable}=VALUE {name}"
        if "required]" in entry:
            yield f"{name} {flags[-1]} is required"
    for entry in entries.get("Commands", []):
        yield from command_lines(*words, entry.split()[0])


def metric_lines(exposition):
    """A line for each metric with its type, and for each value of each of its labels."""
    for family in text_string_to_metric_families(exposition):
        for sample in family.samples:
            yield f"{sample.name} {family.type}"
            for label, value in sample.labels.items():
                yield f"{sample.name} {label}={'*' if label in _LABELS_THAT_VARY else value}"


def json_lines(value, path=""):
    """A line for each field with its type. JSON has one kind of number."""
    yield f"{path} {'number' if type(value) in (int, float) else type(value).__name__}"
    if isinstance(value, dict):
        for key, each in value.items():
            yield from json_lines(each, f"{path}.{key}")
    elif isinstance(value, list):
        for each in value:
            yield from json_lines(each, f"{path}[]")
