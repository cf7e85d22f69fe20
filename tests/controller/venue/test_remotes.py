"""[osc] and [mqtt], and the password that no fault quotes."""

from pathlib import Path

import pytest

from controller.venue.faults import VenueError
from controller.venue.load import parse_venue
from controller.venue.secrets import masked, unmasked

MQTT = '[mqtt]\nbroker = "hub"\nusername = "leds"\n'


def load(text):
    return parse_venue(text, Path("venue.toml"))


def test_each_is_off_until_its_table_is_there():
    assert (load("fps = 40").osc, load("fps = 40").mqtt) == (None, None)
    assert load("[osc]").osc.listen == ("0.0.0.0", 9000)
    assert load(MQTT).mqtt.broker == ("hub", 1883)
    assert load(MQTT + "tls = true").mqtt.broker == ("hub", 8883)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[osc]\nlisten = "127.0.0.1:6454"', "Art-Net also listens"),
        ('[osc]\nallow = ["tablet"]', "allow cannot hold"),
        ('[osc]\nfeedback = ["10.0.0.5"]', "address and port of one device"),
        ('[osc]\nfeedback = ["239.0.0.1:9000"]', "address and port of one device"),
        ('[osc]\nfeedback = ["127.0.0.1:9000"]', "pixelgate itself listens"),
        ("[mqtt]", "broker is missing"),
        ('[mqtt]\nbroker = "mqtts://hub"', "add tls = true"),
        ('[mqtt]\nbroker = "hub"\npassword = "x"', "username is missing"),
        (MQTT + 'password = "x"\npassword_file = "x"', "Keep one"),
        (MQTT + 'tls = false\nca_file = "ca.pem"', "no use"),
        (MQTT + 'topic = "leds/#"', "topic cannot be"),
    ],
)
def test_check_says_what_is_wrong(text, said):
    with pytest.raises(VenueError, match=said):
        load(text)


@pytest.mark.parametrize(
    "text",
    [
        MQTT + 'password = "86753"  # from the caretaker',
        MQTT + "password='a\"86753#'",
        MQTT + '"password" = """\n86753"""\ntls = true',
        MQTT + '"pass\\u0077ord" = "86753"',
        MQTT + "password = 86753",
        MQTT + "password = a#86753",
        MQTT + 'password = "a"#86753',
        MQTT + 'password = "86753',
        MQTT + 'password = "a\\86753"',
        MQTT + 'password = "a"86753"',
        MQTT + "password = \u201c86753\u201d",
        MQTT + "password: 86753",
        MQTT + 'password\xa0=\xa0"86753"',
        MQTT + 'Pasword = "86753"',
        MQTT + 'password = "1"\npassword = "86753"',
        MQTT + '# password = "86753"\npassword = "86753-2"',
        MQTT + 'topic = """\npassword = "86753"',
        'mqtt = { broker = "hub", password = "86753", username = "leds" }',
        'mqtt.password = "86753"',
        '[[chain]]\npassword = "86753"',
    ],
)
def test_a_password_stays_hidden_however_it_is_written(text):
    try:
        said = repr(load(text))
    except VenueError as error:
        said = str(error)
    assert "86753" not in said + masked(text)
    assert masked(text).count("\n") == text.count("\n")
    assert unmasked(masked(text), text) == text


def test_a_password_in_the_brokers_address_is_refused_and_hidden():
    text = '[mqtt]\nbroker = "mqtt://leds:86753@hub"'
    with pytest.raises(VenueError, match="Put them in username and password") as refusal:
        load(text)
    assert "86753" not in str(refusal.value) + masked(text)


def test_names_and_paths_are_not_masked():
    text = (
        'name = "password = x"\nchains = ["pass", "secret"]\npassword_file = "a"  # first pass: ok'
    )
    assert masked(text) == text
