"""The roles' passwords, hashed, in a file of their own that the API never serves."""

import hashlib
import hmac
import re
import secrets
import unicodedata
from pathlib import Path
from typing import Literal, get_args

from controller.disk import Replacement

Role = Literal["operator", "admin"]
ROLES: tuple[Role, ...] = get_args(Role)
"""Each may do all that those before it may."""
SHORTEST, LONGEST = 8, 256

# 16 MB, one of OWASP's equivalent settings: a small computer has time to spare, not memory.
_N, _R, _P = 2**14, 8, 5
_SCHEME = f"scrypt${_N}${_R}${_P}"
_LINE = re.compile(rf"(\w+) +({re.escape(_SCHEME)}\$[0-9a-f]{{32}}\$[0-9a-f]{{64}})")


class PasswordFileError(Exception):
    pass


class UnfitPasswordError(Exception):
    pass


def password_file(venue: Path) -> Path:
    return venue.with_name(f"{venue.name}.passwords")


def hashed(password: str, salt: bytes | None = None) -> str:
    salt = salt or secrets.token_bytes(16)
    # A phone and a terminal may spell the same accent differently.
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    key = hashlib.scrypt(typed, salt=salt, n=_N, r=_R, p=_P, dklen=32)
    return f"{_SCHEME}${salt.hex()}${key.hex()}"


def matches(password: str, stored: str) -> bool:
    return hmac.compare_digest(hashed(password, bytes.fromhex(stored.split("$")[-2])), stored)


def read_hashes(venue: Path) -> dict[Role, str]:
    path = password_file(venue)
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            lines = [line.strip() for line in file.read(4096).splitlines() if line.strip()]
    except FileNotFoundError:
        return {}
    except OSError as error:
        problem = f"{path.name} cannot be read: {error.strerror}"
        raise PasswordFileError(f"{problem}. Give it to the user who runs pixelgate.") from None
    found = {match[1]: match[2] for line in lines if (match := _LINE.fullmatch(line))}
    hashes = {role: found[role] for role in ROLES if role in found}
    if not hashes or len(hashes) != len(lines):
        raise PasswordFileError(f"{path.name} is damaged. Delete it and run `pixelgate password`.")
    return hashes


def set_password(venue: Path, role: Role, typed: str | None) -> list[Role]:
    """None removes it. Returns the roles that now have one."""
    hashes = read_hashes(venue)
    hashes.pop(role, None)
    if typed is not None:
        if not SHORTEST <= len(typed) <= LONGEST:
            raise UnfitPasswordError(f"Use from {SHORTEST} to {LONGEST} characters.")
        if any(matches(typed, stored) for stored in hashes.values()):
            raise UnfitPasswordError(
                "The other role has this password. Choose another: it decides the role."
            )
        hashes[role] = hashed(typed)
    try:
        write_hashes(venue, hashes)
    except OSError as error:
        problem = f"{password_file(venue)} cannot be written: {error.strerror}."
        raise PasswordFileError(problem) from None
    return list(hashes)


def write_hashes(venue: Path, hashes: dict[Role, str]) -> None:
    path = password_file(venue)
    if not hashes:
        path.unlink(missing_ok=True)
        return
    text = "".join(f"{role} {stored}\n" for role, stored in hashes.items())
    draft = Replacement(path, text.encode(), like=path if path.exists() else venue, mode=0o600)
    try:
        draft.commit()
    finally:
        draft.discard()
