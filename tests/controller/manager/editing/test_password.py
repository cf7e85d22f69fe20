"""The broker's password, in the hands of someone who has only the page."""

from pathlib import Path

import pytest

from controller.manager.editing.confine import parse_confined
from controller.venue.faults import VenueError
from controller.venue.secrets import masked
from tests.controller.manager.web.visitor import VENUE, visit
from tests.support.mosquitto import reserved_port

MQTT = '[mqtt]\nbroker = "hub"\nusername = "leds"\ntls = true\n'
STORED, IN_FILE = MQTT + 'password = "86753"\n', MQTT + 'password_file = "secret.txt"\n'
SERVED = masked(STORED)


def save(text, on_disk):
    return parse_confined(text, Path("venue.toml"), on_disk)


@visit
async def test_it_is_never_served_and_lasts_through_saves(visitor):
    with reserved_port() as port:
        table = f'\n[mqtt]\nbroker = "127.0.0.1:{port.getsockname()[1]}"\nusername = "leds"\n'
        text = VENUE + table + 'password = "open sesame"\n'
        answers = [await visitor.save("PUT", "venue", text=text)]
        served = (await visitor.get("venue"))["text"]
        assert served == text.replace("open sesame", "********")
        answers.append(await visitor.save("PUT", "venue", text=f"# Edited\n{served}"))
        answers.append(await visitor.save("PATCH", "venue/chain/0", values={"pixels": 2}))
        answers.append(await visitor.save("POST", "venue/revert"))
        assert [status for status, _ in answers] == [200] * 4
        assert visitor.file.read_text("utf-8") == f"# Edited\n{text}"
        visitor.file.write_text(text.replace('"open sesame"', "open sesame"), "utf-8")
        answers.append(await visitor.ask("POST", "venue/reload"))
        answers += [await visitor.ask("GET", path) for path in ("venue", "venue/forms", "status")]
        assert "sesame" not in str(answers)


@pytest.mark.parametrize(
    ("text", "on_disk", "said"),
    [
        (SERVED.replace("hub", "other"), STORED, "not kept when broker changes"),
        (SERVED.replace("tls = true", ""), STORED, "not kept when tls changes"),
        (SERVED + 'ca_file = "mine.pem"', STORED, "not kept when ca_file changes"),
        (SERVED, MQTT, "no stored password"),
        (SERVED, MQTT + '# password = "86753"', "no stored password"),
        (MQTT + '# password = "********"', MQTT + 'password = """\n86753"""', "cannot be moved"),
        (IN_FILE.replace("hub", "other"), IN_FILE, "broker cannot be changed from here"),
        (IN_FILE.replace("secret.txt", "venue.toml.passwords"), IN_FILE, "password_file cannot"),
        (IN_FILE, MQTT, "password_file cannot"),
        (MQTT + 'ca_file = "../other.pem"', MQTT, "ca_file cannot"),
    ],
)
def test_an_edit_cannot_send_it_or_another_file_elsewhere(text, on_disk, said):
    with pytest.raises(VenueError, match=said) as refusal:
        save(text, on_disk)
    assert "86753" not in str(refusal.value)


def test_a_mask_is_filled_in_nowhere_else():
    text = SERVED.replace('"leds"', "'''password = \"********\"'''")
    assert save(text, STORED).mqtt.username == 'password = "********"'


def test_a_new_broker_is_taken_with_a_password_that_is_typed():
    assert (
        save(STORED.replace("hub", "other").replace("86753", "new"), STORED).mqtt.password == "new"
    )
    assert save(IN_FILE + 'topic = "foyer"', IN_FILE).mqtt.topic == "foyer"
