"""The names of the journals that are pulled."""

from pathlib import Path
from types import SimpleNamespace

from core.notebook import Notes
from picogauge.instrument.pulling import pull


def test_a_name_keeps_its_letters_and_a_copy_under_its_old_name_is_not_made_again(tmp_path):
    data = b"".join(Notes("mid-section", site="Łódź =1+1").type("open,1-point,0.8").lines)
    instrument = SimpleNamespace(journals=lambda: [("00001", len(data), False)], journal=lambda name: data)
    path = Path(pull(instrument, tmp_path)[0]["file"])
    assert "-Lodz-1-1" in path.name
    earlier = path.rename(path.with_name(path.name.replace("Lodz", "d")))
    earlier.write_bytes(data[:-5])
    pull(instrument, tmp_path)
    assert list(tmp_path.iterdir()) == [earlier] and earlier.read_bytes() == data
