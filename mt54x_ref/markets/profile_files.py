"""Finds a profile by its id, or reads a user's own from a file."""

import os
from pathlib import Path

from mt54x_ref.base.errors import ProfileError
from mt54x_ref.base.type_checks import checked_arguments
from mt54x_ref.markets.loader import built_in_profile, built_in_profiles
from mt54x_ref.markets.own_guides import Shelf, read_file
from mt54x_ref.markets.profile import Profile

ProfileName = Profile | str | os.PathLike[str]


def profiles() -> tuple[Profile, ...]:
    """The built-in profiles, in the order of their ids.

    Examples:
        >>> [profile.id for profile in profiles() if profile.title == "DRS"]
        ['ubs-us/drs']
    """
    return built_in_profiles()


@checked_arguments(ProfileError)
def load_profile(name: ProfileName) -> Profile:
    """The built-in profile with this id, or the profile in this file.

    Raises:
        ProfileError: There is no such profile, or the file has a mistake.

    Examples:
        >>> profile = load_profile("ubs-us/drs")
        >>> profile.custodian, profile.types
        ('UBS', ('540', '542'))
    """
    if isinstance(name, Profile):
        return name
    if isinstance(name, str) and not name.endswith(".toml"):
        try:
            return built_in_profile(name)
        except ProfileError:
            if not os.path.isfile(name):  # noqa: PTH113 - unlike Path, it takes any text without raising.
                raise
    path = Path(name)
    return Shelf.around(path).profile(read_file(path))
