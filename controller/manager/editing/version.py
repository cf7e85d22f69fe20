"""One version of the venue file, and writing the next in the same encoding and line endings."""

import codecs
import hashlib
import hmac
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from controller.decoding import MARK, is_code_page, marked_encoding, plain, with_strays
from controller.manager.editing.errors import EditError
from controller.venue import limits
from controller.venue.secrets import masked

# The five bytes that Windows-1252 leaves out stand for themselves, so that comments written in
# another code page come back unharmed.
_CODE_PAGE = "".join(bytes([n]).decode("cp1252", "ignore") or chr(n) for n in range(256))
_TO_CODE_PAGE = {ord(character): n for n, character in enumerate(_CODE_PAGE)}
_ETAG_KEY = os.urandom(32)


@dataclass(frozen=True)
class Version:
    data: bytes

    @classmethod
    def read(cls, path: Path) -> "Version":
        try:
            with path.open("rb") as file:
                data = file.read(limits.FILE_BYTES + 1)
        except OSError as error:
            problem = f"{path.name} cannot be read: {error.strerror}"
            raise EditError(f"{problem}. Check the file and its permissions.") from None
        if len(data) > limits.FILE_BYTES:
            raise EditError(f"{path.name} is larger than {limits.FILE_BYTES:,} bytes. Shorten it.")
        return cls(data)

    @property
    def etag(self) -> str:
        """A plain hash of a file with a password would let guesses at it be checked."""
        secret = self.masked_text != self.text
        digest = hmac.new(_ETAG_KEY, self.data, "sha256") if secret else hashlib.sha256(self.data)
        return f'"{digest.hexdigest()[:32]}"'

    @cached_property
    def masked_text(self) -> str:
        """What may be served."""
        return masked(self.text)

    @property
    def text(self) -> str:
        return plain(self._decode()[0])

    def rewritten(self, text: str) -> "Version":
        """In UTF-8 if this version's code page cannot hold the text."""
        text = plain(text)
        if text == self.text:
            return self
        old, encoding = self._decode()
        ending = max(("\n", "\r\n", "\r"), key=re.findall("\r\n|\r|\n", old).count)
        styled = MARK * old.startswith(MARK) + text.replace("\n", ending)
        if encoding:
            return Version(styled.encode(encoding))
        narrow = Version(bytes(_TO_CODE_PAGE.get(ord(each), ord("?")) for each in styled))
        return narrow if narrow.text == text else Version(styled.encode())

    def _decode(self) -> tuple[str, str | None]:
        """The text with its mark, and its encoding; None for the code page."""
        encoding = marked_encoding(self.data) or "utf-8"
        if encoding in ("utf-16", "utf-32"):
            encoding += "-le" if self.data.startswith(codecs.BOM_UTF16_LE) else "-be"
        try:
            return self.data.decode(encoding), encoding
        except UnicodeDecodeError:
            if encoding == "utf-8" and not is_code_page(self.data):
                return with_strays(self.data), encoding
            return "".join(_CODE_PAGE[byte] for byte in self.data), None
