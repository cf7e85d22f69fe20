"""What is fuzzed. Any exception out of `run` is a finding."""

from collections.abc import Callable
from typing import NamedTuple

from tests.fuzz import files, osc, packets, shows


class Target(NamedTuple):
    run: Callable
    """Takes the input and a scratch folder. Gives something true if the input was accepted."""
    seeds: Callable
    """Takes a scratch folder, and yields good inputs."""
    text: bool = False


TARGETS = {
    "packets": Target(packets.run, packets.seeds),
    "osc": Target(osc.run, osc.seeds),
    "pcap": Target(files.pcap, files.pcap_seeds),
    "qlcplus": Target(files.qlcplus, files.qlcplus_seeds, text=True),
    "xlights": Target(files.xlights, files.xlights_seeds, text=True),
    "venue": Target(files.venue_file, files.venue_seeds, text=True),
    "recording": Target(shows.recording, shows.recording_seeds),
    "fseq": Target(shows.play, shows.fseq_seeds),
}
