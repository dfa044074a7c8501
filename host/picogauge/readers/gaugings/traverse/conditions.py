"""What flows in the duct, and the tube that measured it, from a sheet's labels.

What a sheet leaves out is assumed. That is a doubt if the readings are pressures, since every velocity then rests
on it. Beside velocities it moves only the standard and mass flows, and is advice.
"""

import re
from statistics import fmean, median

from picogauge_core.gauging import medium as media
from picogauge_core.gauging.duct import PITOTS, Duct
from picogauge_core.probe.fluid import KELVIN
from picogauge_core.procedures.conditions import ASKS, USUAL_WATER_C

from .labels import Labels

HUMID_FROM_C = 40  # above which saturated air is so light as to add over 1.4 % to a tube's velocity
ODD_TEMPERATURE = 0.1  # of the absolute one, by which a point's may be from the median
_FLUID_WORDS = {media.FLUE_GAS: "flue|stack|combustion|exhaust gas", media.AIR: r"\bair\b", media.WATER: "^water$"}
_TUBE_WORDS = {"s-type": r"\bs\b|stype|stausscheibe|reverse", "pitot": r"standard|static|prandtl|\bl\b|ellips|^pitot"}
_is_other_tube = re.compile(r"\b(non|not\b(?! calib)|averaging|custom|home\W?made)").search


class Conditions:
    def __init__(self, labels: Labels, has_pressures: bool) -> None:
        self._labels, self._source, self._has_pressures = labels, labels.source, has_pressures

    def _assume(self, what: str, label: str) -> None:
        if self._has_pressures:
            self._source.warn(f"the pressures are read with {what}; add '{label}'")
        else:
            self._source.advise(f"the mass flow and any standard flow take {what}; add '{label}'")

    def _held(self, key: str, ask: str, value: float) -> float:
        """To the limits that the instrument sets on the same answer."""
        low, high, usual_low, usual_high = map(float, map(str, ASKS[ask][2:]))
        if not low <= value <= high:
            cause = "that is impossible; check it and its unit"
            raise self._labels.refusal(key, cause) if key in self._labels else self._source.error(f"{key}: {cause}")
        if not usual_low <= value <= usual_high:
            self._source.warn(f"the {key} is unusual; check it and its unit")
        return value

    def _percent(self, key: str, ask: str) -> float:
        value, words = self._labels.number(key)
        name = self._labels[key].name
        if words and not re.match("(?i)%|percent|vol", words):
            raise self._labels.refusal(key, "give it in %")
        if 0 < value < 1 and not words:
            if "%" in name:  # a spreadsheet keeps 12 % as 0.12
                self._source.warn(f"the {key} is read as {value:g} %; if it is a fraction, type {100 * value:g}")
                return value
            value *= 100
            if "bws" not in name.lower():
                self._source.warn(f"the {key} is read as a fraction, which is {value:g} %; write % after it")
        return self._held(key, ask, value)

    def _kind(self, duct: Duct, is_in_fpm: bool) -> str:
        labels = self._labels
        if "fluid" in labels:
            for kind, words in _FLUID_WORDS.items():
                if re.search(words, labels.word("fluid")):
                    return kind
            raise labels.refusal("fluid", f"it must be one of {', '.join(_FLUID_WORDS)}")
        if duct.is_open:
            return media.WATER
        said = " ".join(cell for _, cells in labels.rows for cell in cells).lower()
        if "CO2" in labels or "O2" in labels or re.search(r"\b(stack|flue)\b", said):
            return media.FLUE_GAS
        is_gas = any(key in labels for key in ("barometer", "humidity", "moisture")) or re.search(r"\b(duct|air)", said)
        if not (is_gas or is_in_fpm):
            self._source.warn("the fluid is taken to be air; add 'Fluid: air', or water, or flue gas")
        return media.AIR

    def _temperature_c(self, kind: str, at_points: list[float]) -> float:
        """Method 2 takes the mean of the points' temperatures for all of them."""
        ask = {media.WATER: "duct.water", media.AIR: "air.temperature"}.get(kind, "gas.temperature")
        if at_points:
            middle = median(at_points)
            if any(abs(one - middle) > ODD_TEMPERATURE * (middle + KELVIN) for one in at_points):
                self._source.warn("a point's temperature is far from the others; is it mistyped?")
            return self._held("points' temperature", ask, fmean(at_points))
        if "temperature" in self._labels:
            return self._held("temperature", ask, self._labels.measure("temperature"))
        if kind == media.WATER:
            return USUAL_WATER_C
        self._assume(f"a temperature of {media.STANDARD_C:g} °C", "Temperature")
        return media.STANDARD_C

    def _set_pressure(self, medium: media.Medium) -> None:
        labels = self._labels
        if "absolute pressure" in labels:
            medium.pressure_pa = self._held("absolute pressure", "duct.barometer", labels.measure("absolute pressure"))
            return
        if "barometer" in labels:
            medium.pressure_pa = self._held("barometer", "duct.barometer", labels.measure("barometer"))
        else:
            self._assume("the air's pressure at sea level", "Barometer")
        if "static pressure" in labels:
            medium.pressure_pa += self._held("static pressure", "duct.static", labels.measure("static pressure"))
        elif self._has_pressures:
            self._source.advise("the duct is taken to be at the barometer's pressure; add 'Static pressure'")

    def _set_vapour(self, medium: media.Medium) -> None:
        if "moisture" in self._labels:
            ask = "gas.moisture" if medium.kind == media.FLUE_GAS else "air.humidity"
            medium.vapour = self._percent("moisture", ask) / 100
        elif "humidity" in self._labels:
            saturated = media.saturation_pa(medium.temperature_c) / medium.pressure_pa
            medium.vapour = self._percent("humidity", "air.humidity") / 100 * saturated
        elif medium.kind == media.FLUE_GAS or medium.temperature_c > HUMID_FROM_C:
            self._assume("a dry gas", "Moisture")
        if medium.vapour >= 1:
            raise self._source.error("the gas cannot hold so much water; check its moisture or humidity")

    def _set_molar_mass(self, medium: media.Medium) -> None:
        if "CO2" in self._labels and "O2" in self._labels:
            co2_pct, o2_pct = self._percent("CO2", "gas.co2"), self._percent("O2", "gas.o2")
            if co2_pct + o2_pct > 100:
                raise self._labels.refusal("O2", "with the CO2 that is over 100 %")
            medium.dry_kg_kmol = media.flue_gas_kg_kmol(co2_pct, o2_pct)
        elif medium.kind == media.FLUE_GAS:
            self._assume("the molar mass of air", "CO2' and 'O2")

    def set_medium(self, duct: Duct, temperatures_c: list[float], is_in_fpm: bool) -> None:
        kind = self._kind(duct, is_in_fpm)
        duct.medium = medium = media.Medium(kind, self._temperature_c(kind, temperatures_c))
        if kind != media.WATER:
            self._set_pressure(medium)
            self._set_vapour(medium)
            self._set_molar_mass(medium)

    def set_tube(self, duct: Duct) -> None:
        labels, said = self._labels, self._labels.word("pitot")
        kind = next((kind for kind, words in _TUBE_WORDS.items() if re.search(words, said)), None)
        if kind == "pitot" and _is_other_tube(said):
            kind = None
        key = "pitot" if re.fullmatch(r"[01]?[.,]\d+", said) else "pitot coefficient"
        if key in labels:
            value = labels.number(key)[0]
            duct.sensor = kind or min(PITOTS, key=lambda one: abs(PITOTS[one] - value))
            duct.coefficient = self._held(key, duct.sensor + ".coefficient", value)
            return
        duct.sensor = kind or "pitot"
        duct.coefficient = PITOTS[duct.sensor]
        if said and not kind:
            self._assume(
                f"a pitot-static tube's coefficient, {duct.coefficient}, for {said[:40]!r}", "Pitot coefficient"
            )
        elif not kind:
            self._assume(f"a pitot-static tube's coefficient, {duct.coefficient}", "Pitot: standard' or 'Pitot: S-type")
