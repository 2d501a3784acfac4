"""What a backup holds beside its tests."""

import json
from dataclasses import dataclass, replace
from typing import Any

from pycore.errors import InputError
from pycore.history.preferences import Preferences
from pycore.scoring.calibration import calibration_from


@dataclass(frozen=True)
class Extras:
    preferences: Preferences
    kiosk_ids: frozenset[str]

    def to_json(self) -> dict[str, Any]:
        stored = json.loads(self.preferences.to_text())
        return {"preferences": stored, "kiosk_ids": sorted(self.kiosk_ids)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Extras":
        """Damage here must not cost the tests, so what cannot be read is left out."""
        preferences = Preferences.from_text(json.dumps(stored.get("preferences")))
        try:
            calibration_from(preferences.settings.calibration)
        except InputError:
            settings = replace(preferences.settings, calibration=None)
            preferences = replace(preferences, settings=settings)
        ids = stored.get("kiosk_ids")
        return cls(preferences, frozenset(map(str, ids if isinstance(ids, list) else ())))
