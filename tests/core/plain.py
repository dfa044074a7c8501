"""What the core's tests need in place of pytest, since they also run on MicroPython."""


def close(found, expected, tolerance):
    assert abs(found - expected) <= tolerance, f"{found} is not within {tolerance} of {expected}"


def refusal(kind, call, *arguments):
    try:
        call(*arguments)
    except kind as error:
        return str(error)
    raise AssertionError(f"{arguments} was not refused")


def fixture(name):
    with open(__file__.replace("\\", "/").rsplit("/", 2)[0] + "/fixtures/" + name, "rb") as file:
        return file.read()
