"""sign-in.toml: which OpenID Connect provider to trust, and what each of its groups gives."""

import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, SecretStr, ValidationError

from forewarn import operations as operation_names
from forewarn.accounts.roles import GRANTS, Role
from forewarn.errors import InputError, NotFoundError, ServiceError
from forewarn.settings import Settings

FILE = "sign-in.toml"


def is_protected(address: str) -> bool:
    """Whether what is sent there is encrypted, or stays on this machine."""
    parts = urlsplit(address)
    return parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in ("localhost", "127.0.0.1", "::1"))


def _issuer(address: str) -> str:
    if not is_protected(address):
        raise ValueError("give an address that starts with https://")
    return address


def _operations(names: list[str]) -> list[str]:
    try:
        return operation_names.parse(names)
    except InputError as error:
        raise ValueError(str(error)) from error


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class ProviderGroup(_Table):
    roles: list[Role] = []
    operations: Annotated[list[str], AfterValidator(_operations)] = []


class Provider(_Table):
    name: str = "Single sign-on"
    issuer: Annotated[str, AfterValidator(_issuer)]
    client_id: str = Field(min_length=1)
    client_secret: SecretStr = SecretStr("")
    scopes: list[str] = ["profile"]
    name_claim: str = "preferred_username"
    groups_claim: str = "groups"
    operation_prefix: str = ""
    # The provider is asked only at a sign-in, so this bounds how long someone who has left can still use the API.
    token_days: int = Field(7, ge=1, le=366)
    groups: dict[str, ProviderGroup] = Field(min_length=1)

    def roles_of(self, groups: Collection[str]) -> frozenset[Role]:
        roles = frozenset(role for name in self.groups.keys() & groups for role in self.groups[name].roles)
        return frozenset() if roles <= GRANTS else roles

    def operations_of(self, groups: Collection[str]) -> list[str]:
        listed = [each for name in self.groups.keys() & groups for each in self.groups[name].operations]
        prefix = self.operation_prefix
        named = [name.removeprefix(prefix) for name in groups if prefix and name.startswith(prefix)]
        # A group's name stands for one operation at most: only this file can give several, or all.
        single = [name for name in named if not {operation_names.ALL, operation_names.SEPARATOR} & set(name)]
        return operation_names.parse(sorted(listed + single))


def is_configured(settings: Settings) -> bool:
    return bool(settings.get("SIGN_IN")) or _path(settings).exists()


def read(settings: Settings) -> Provider:
    """Read at each sign-in, so that a change needs no restart."""
    path = _path(settings)
    if not is_configured(settings):
        raise NotFoundError("No sign-in provider is set up.")
    try:
        return Provider(**tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except OSError as error:
        cause = error.strerror
    except ValidationError as error:
        # Never the values, one of which is the secret.
        cause = "; ".join(f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors())
    except ValueError as error:
        cause = str(error)
    raise ServiceError(f"{path.name} cannot be used ({cause}). An administrator must mend it.")


def _path(settings: Settings) -> Path:
    return settings.home / settings.get("SIGN_IN", FILE)
