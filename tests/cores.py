"""Runs the firmware's viper functions as mpy-cross compiles them, on `unicorn`'s model of each of the Picos' cores.

Python plays MicroPython's runtime. The layouts are from its py/persistentcode.c, nativeglue.h, objfun.h and bc.h.

mpy-cross must be 1.26.1 or later, for 1.25 writes faulty RISC-V code.
"""

import ast
import functools
import importlib.util
import io
import operator
import struct
import subprocess
import tempfile
from pathlib import Path

import mpy_cross
import unicorn
from unicorn import arm_const as arm
from unicorn import riscv_const as riscv

from picogauge.building import bundle
from picogauge.building.mpy import read_number

PICO, M33, RISC_V = "armv6m", "armv7emsp", "rv32imc"
TRAPS, TABLE, CODE, BUFFERS, STACK_TOP = 0x1000, 0x2000, 0x4000, 0x20000, 0x100000
CALLS = {3: "from_object", 4: "to_object", 5: "nothing", 7: "load_global", 9: "load_attr", 10: "load_method"}
CALLS |= {
    15: "subscript",
    16: "is_true",
    19: "build_tuple",
    27: "call_function",
    28: "call_method",
    30: "get_iter",
    31: "iter_next",
}
CALLS |= {32: "nothing", 33: "nothing", 39: "unpack", 46: "divide"}
RETURN = 63  # the trap that a function returns to
OBJECT, BOOL, INT, UINT = range(4)  # viper's types; the rest are pointers
VIPER = 2  # the kind of a compiled function


def compile_source(source, core):
    """(names, how many constants, each viper function's code). A name that MicroPython has built in is a number."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "m.py").write_text(source, "utf-8")
        process = mpy_cross.run(f"-march={core}", "-O3", str(Path(folder, "m.py")), stderr=subprocess.PIPE)
        assert process.communicate()[1] == b""
        file = io.BytesIO(Path(folder, "m.mpy").read_bytes()[4:])

    def constant():
        kind = file.read(1)[0]
        if kind == 10:
            for _ in range(read_number(file)):
                constant()
        elif kind >= 5:
            file.read(read_number(file) + (kind <= 6))
        return kind

    def functions():
        head = read_number(file)
        code = file.read(head >> 3)
        if head & 3:
            read_number(file)  # where its prelude is, or its flags
        if head & 3 == VIPER:
            yield code
        for _ in range(read_number(file) if head & 4 else 0):
            yield from functions()

    names, constants = read_number(file), read_number(file)
    names = [n >> 1 if (n := read_number(file)) & 1 else file.read((n >> 1) + 1)[:-1].decode() for _ in range(names)]
    return names, [constant() for _ in range(constants)], list(functions())


def viper_functions(body, owner=()):
    for node in body:
        if isinstance(node, ast.ClassDef):
            yield from viper_functions(node.body, (node.name,))
        elif "micropython.viper" in map(ast.unparse, getattr(node, "decorator_list", ())):
            yield *owner, node.name


@functools.cache
def compile_module(path, core):
    source = bundle.without_types(path.read_text("utf-8"))
    tree = ast.parse(source)
    names, constants, codes = compile_source(source, core)
    words = sorted({getattr(node, "attr", None) or getattr(node, "id", "self") for node in ast.walk(tree)})
    spelling = dict(zip(compile_source("".join(f"{words[0]}.{word}\n" for word in words), core)[0][2:], words))
    places = dict(zip(viper_functions(tree.body), codes, strict=True))
    return [spelling.get(name, name) for name in names], constants, places


def load(name, core=None, **replaced):
    """A fresh copy of a firmware module. With a `core`, its viper functions run on that, and otherwise as Python."""
    spec = importlib.util.find_spec("picogauge_firmware." + name)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    vars(module).update(replaced)
    if core:
        names, constants, places = compile_module(Path(spec.origin), core)
        processor = Processor(core, vars(module), names, constants)
        for (*owner, function), code in places.items():
            setattr(getattr(module, *owner) if owner else module, function, processor.function(code))
    return module


def signed(word):
    return (word + 2**31) % 2**32 - 2**31


class Processor:
    def __init__(self, core, module_globals, names, constants):
        self.globals, self.names, self.thumb = module_globals, names, core != RISC_V
        if self.thumb:
            self.cpu = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB)
            self.cpu.ctl_set_cpu_model(arm.UC_CPU_ARM_CORTEX_M0 if core == PICO else arm.UC_CPU_ARM_CORTEX_M33)
            self.arguments = [arm.UC_ARM_REG_R0 + i for i in range(4)]
            self.sp, self.link, self.pc = arm.UC_ARM_REG_SP, arm.UC_ARM_REG_LR, arm.UC_ARM_REG_PC
        else:
            self.cpu = unicorn.Uc(unicorn.UC_ARCH_RISCV, unicorn.UC_MODE_RISCV32)
            self.arguments = [riscv.UC_RISCV_REG_A0 + i for i in range(4)]
            self.sp, self.link, self.pc = riscv.UC_RISCV_REG_SP, riscv.UC_RISCV_REG_RA, riscv.UC_RISCV_REG_PC
        self.cpu.mem_map(TRAPS, STACK_TOP - TRAPS)
        self.cpu.mem_write(TRAPS, (b"\xfe\xe7\xfe\xe7" if self.thumb else b"\x6f\0\0\0") * 64)  # jumps to itself
        self.cpu.hook_add(unicorn.UC_HOOK_CODE, lambda cpu, *_: cpu.emu_stop(), begin=TRAPS, end=TRAPS + 255)
        self.cpu.reg_write(self.sp, STACK_TOP)
        self.objects, self.buffers, self.iterators, self.code_end, self.buffers_end = [], [], {}, CODE, BUFFERS
        table = [self.word(it) for it in (None, False, True)] + [TRAPS + 4 * i + self.thumb for i in range(3, 64)]
        self.store(TABLE, table)
        self.store(TABLE + 256, [0, TABLE + 272, 0, 0, 0, 0, TABLE + 1024, TABLE + 512])  # a function, and its module
        self.store(TABLE + 512, [0 if kind else TABLE for kind in constants])
        self.cpu.mem_write(TABLE + 1024, struct.pack(f"<{len(names)}H", *range(len(names))))

    def store(self, address, words):
        self.cpu.mem_write(address, struct.pack(f"<{len(words)}I", *words))

    def fetch(self, address, count):
        return [self.value(word) for word in struct.unpack(f"<{count}I", self.cpu.mem_read(address, 4 * count))]

    def word(self, value):
        if type(value) is int:
            assert -(2**30) <= value < 2**30, "an integer this large would be allocated"
            return (value << 1 | 1) % 2**32
        if not any(value is it for it in self.objects):
            self.objects.append(value)
        return 8 + 4 * next(i for i, it in enumerate(self.objects) if it is value)

    def value(self, word):
        return signed(word) >> 1 if word & 1 else self.objects[word // 4 - 2]

    def function(self, code):
        start = self.code_end
        self.cpu.mem_write(start, code)
        self.code_end += -(-len(code) // 4) * 4
        return lambda *arguments: self.run(start, arguments)

    def run(self, address, arguments):
        cpu, outer = self.cpu, (self.cpu.context_save(), self.buffers, self.buffers_end)
        self.buffers, stack = [], cpu.reg_read(self.sp) - 64
        self.store(stack, [self.word(argument) for argument in arguments])
        for register, word in zip(self.arguments, (TABLE + 256, len(arguments), 0, stack)):
            cpu.reg_write(register, word)
        cpu.reg_write(self.sp, stack)
        cpu.reg_write(self.link, TRAPS + 4 * RETURN + self.thumb)
        while True:
            cpu.emu_start(address | self.thumb, 0)
            trap, words = (cpu.reg_read(self.pc) - TRAPS) // 4, [cpu.reg_read(it) for it in self.arguments]
            if trap == RETURN:
                break
            result = getattr(self, CALLS[trap])(*words)
            for register in self.arguments:  # a callee may spoil them
                cpu.reg_write(register, 0xBAD)
            cpu.reg_write(self.arguments[0], (result or 0) % 2**32)
            address = cpu.reg_read(self.link)
        assert cpu.reg_read(self.sp) == stack
        self.copy_out()
        context, self.buffers, self.buffers_end = outer
        cpu.context_restore(context)
        return self.value(words[0])

    def copy_out(self):
        for address, view in self.buffers:
            assert self.cpu.mem_read(address + len(view), 8) == b"the end.", "it wrote beyond a buffer"
            if not view.readonly:
                view[:] = self.cpu.mem_read(address, len(view))

    def call(self, function, arguments):
        self.copy_out()
        result = function(*arguments)
        for address, view in self.buffers:
            self.cpu.mem_write(address, bytes(view))
        return self.word(result)

    # The runtime. Each takes the four argument registers.

    def nothing(self, *_):
        pass

    def from_object(self, word, kind, *_):
        if kind <= UINT:
            return word if kind == OBJECT else operator.index(self.value(word))
        view = memoryview(self.value(word)).cast("B")
        for address, other in self.buffers:
            if other.obj is view.obj:
                return address
        address = self.buffers_end
        self.cpu.mem_write(address, bytes(view) + b"the end.")
        self.buffers.append((address, view))
        self.buffers_end += len(view) // 4 * 4 + 12
        return address

    def to_object(self, word, kind, *_):
        return word if kind == OBJECT else self.word(bool(word) if kind == BOOL else signed(word))

    def load_global(self, name, *_):
        return self.word(self.globals[self.names[name]])

    def load_attr(self, word, name, *_):
        return self.word(getattr(self.value(word), self.names[name]))

    def load_method(self, word, name, address, _):
        self.store(address, [self.load_attr(word, name), 0])

    def subscript(self, word, index, *_):
        return self.word(self.value(word)[self.value(index)])

    def is_true(self, word, *_):
        return int(bool(self.value(word)))

    def build_tuple(self, count, address, *_):
        return self.word(tuple(self.fetch(address, count)))

    def unpack(self, word, count, address, _):
        assert len(self.value(word)) == count
        self.store(address, [self.word(item) for item in reversed(self.value(word))])

    def call_function(self, word, count, address, _):
        return self.call(self.value(word), self.fetch(address, count) if count else ())

    def call_method(self, count, keywords, address, _):
        return self.call(*self.fetch(address, 1), self.fetch(address + 8, count) if count else ())

    def get_iter(self, word, address, *_):
        self.iterators[address] = iter(self.value(word))

    def iter_next(self, address, *_):
        return next(map(self.word, self.iterators[address]), 0)

    def divide(self, dividend, divisor, *_):
        return signed(dividend) // signed(divisor)


def pieces(probe):
    """A table's payload, as an instrument hands it to the kernel."""
    stream = io.BytesIO(probe.solver.payload)
    return tuple(stream.read(size) for size in probe.piece_sizes())
