"""Stand-ins for the Pico's own modules. They run in the child process, on MicroPython or CPython."""
