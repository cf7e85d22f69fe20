"""A client for the broker, and what to tell the installer when it cannot connect."""

import asyncio
import logging
import secrets
import ssl
from pathlib import Path

import aiomqtt
from aiomqtt.exceptions import MqttConnectError

from controller.decoding import marked_encoding, plain, with_strays
from controller.manager.remote.report import Report
from controller.venue.model import Mqtt

LARGEST = 4096
_MOST_WAITING = 4000
_KEEPALIVE_SECONDS = 15
_PATIENCE = 10.0
_LARGEST_PASSWORD_FILE = 4096
_LARGEST_CA_FILE = 2**20
_LOGIN_REFUSED = (134, 135)
"""Bad user name or password, and not authorized: paho gives MQTT 5's numbers."""

# The findings say what it would, once and in plainer words.
_silent = logging.getLogger(f"{__name__}.client")
_silent.disabled = True


class FileError(Exception):
    pass


async def make_client(settings: Mqtt, will_topic: str, report: Report) -> aiomqtt.Client:
    """Its files are read afresh, so a new password needs no reload. Raises `FileError`."""

    class Inbox(asyncio.Queue[aiomqtt.Message]):
        def put_nowait(self, item: aiomqtt.Message) -> None:
            # Only its topic matters in one of our own descriptions, which may be long.
            if len(item.payload) > LARGEST and item.topic.value.endswith("/config"):
                item.payload = item.payload[:LARGEST]
            if len(item.payload) > LARGEST:
                report.dropped["too_large"] += 1
                return
            if self.full():  # The oldest gives way, so that a fader ends where it was left.
                report.dropped["too_fast"] += 1
                self.get_nowait()
            super().put_nowait(item)

    password, tls = await asyncio.to_thread(lambda: (_password(settings), _tls(settings)))
    return aiomqtt.Client(
        *settings.broker,
        username=settings.username,
        password=password,
        tls_context=tls,
        identifier=f"pixelgate{secrets.token_hex(6)}",
        # Otherwise the broker would keep commands for us, to be obeyed hours late.
        clean_session=True,
        will=aiomqtt.Will(will_topic, "offline", qos=1, retain=True),
        keepalive=_KEEPALIVE_SECONDS,
        timeout=_PATIENCE,
        queue_type=Inbox,
        max_queued_incoming_messages=_MOST_WAITING,
        logger=_silent,
    )


def explain(error: BaseException, settings: Mqtt, report: Report) -> None:
    broker, cause = f"The MQTT broker at {report.address}", error.__context__
    if isinstance(error, FileError):
        remedy = "Check the path under [mqtt], and that pixelgate's user may read the file."
        report.fail("file", f"MQTT cannot connect, because {error}.", remedy)
    elif isinstance(error, MqttConnectError) and error.rc in _LOGIN_REFUSED:
        what = "refuses the user name or password" if settings.username else "wants a user name"
        remedy = "Set `username` and `password` under [mqtt] to an account that the broker has."
        report.fail("login", f"{broker} {what}.", remedy)
    elif isinstance(cause, ssl.SSLCertVerificationError):
        report.fail(
            "certificate",
            f"{broker} has a certificate that is not trusted: {cause.verify_message.rstrip('.')}.",
            "Set `ca_file` under [mqtt] to the certificate of whoever signed it, and `broker` to "
            "a name that it holds. Check this computer's clock.",
        )
    else:
        if report.up:
            what = "has stopped answering"
        elif isinstance(cause, OSError) and cause.strerror:
            what = f"cannot be reached: {cause.strerror}"
        else:
            what = "does not accept the connection"
        report.fail(
            "unreachable",
            f"{broker} {what}. The zones carry on without it.",
            "Check that it runs, and that `broker` and `tls` under [mqtt] suit its port.",
        )


def _password(settings: Mqtt) -> str | None:
    if not settings.password_file:
        return settings.password
    text = _read(settings.password_file, _LARGEST_PASSWORD_FILE).strip()
    if not text or "\n" in text:
        raise FileError(f"{settings.password_file.name} must hold the password, on one line")
    return text


def _tls(settings: Mqtt) -> ssl.SSLContext | None:
    if not settings.ca_file:
        return ssl.create_default_context() if settings.tls else None
    text = _read(settings.ca_file, _LARGEST_CA_FILE).encode("ascii", "ignore").decode()
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        context.load_verify_locations(cadata=text)
    except (ssl.SSLError, ValueError):
        raise FileError(f"{settings.ca_file.name} holds no certificate in PEM form") from None
    return context


def _read(path: Path, largest: int) -> str:
    try:
        if path.stat().st_size > largest or not path.is_file():
            raise FileError(f"{path.name} is not a file of up to {largest:,} bytes")
        data = path.read_bytes()
    except OSError as error:
        raise FileError(f"{path.name} cannot be read: {error.strerror}") from None
    marked = marked_encoding(data)
    return plain(data.decode(marked, "replace") if marked else with_strays(data))
