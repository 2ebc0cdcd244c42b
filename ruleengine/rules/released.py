"""Reads a pack's list of the names that it had in format 1."""

from pydantic import BaseModel, ConfigDict

from ruleengine.errors import PackError
from ruleengine.rules.model import GLOBAL, Released
from ruleengine.rules.packs import Pack
from ruleengine.toml import parse_toml, validate

RELEASED_NAMES = "format-1-names.toml"


class _Listing(BaseModel):
    """Each text holds words that are set apart by spaces."""

    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)

    general: str = ""
    scopes: dict[str, str] = {}
    options: dict[str, list[str]] = {}


def read_released(pack: Pack, into: Released) -> None:
    source = pack.files.get(RELEASED_NAMES)
    if source is None:
        return
    listing = validate(_Listing, parse_toml(source, PackError), source, PackError)
    into.listed_layers.append(pack.layer)
    for scope, names in {GLOBAL: listing.general, **listing.scopes}.items():
        into.names.setdefault(scope, set()).update(names.split())
    into.options |= {key: tuple(options) for key, options in listing.options.items()}
