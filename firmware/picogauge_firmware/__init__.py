"""The instrument: drivers, storage, serial commands and screens around picogauge_core."""
