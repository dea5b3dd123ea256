"""A template's residuals and derivatives as machine code, compiled by LLVM through llvmlite.

CasADi gives each function as a straight list of instructions, which is written out as LLVM's text.
The code is for any processor of this family and is not optimised: optimising takes eight times as
long and gains nothing, and every machine then rounds alike.
"""

import ctypes
import struct
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

import casadi
import llvmlite
import llvmlite.binding as llvm
import numpy as np

from synthesis.model.deadline import check_deadline
from synthesis.solving.ipopt.interruption import passing_on_ctrl_c
from synthesis.solving.ipopt.standard_form import UnknownOperation
from synthesis.solving.ipopt.template import Template
from synthesis.solving.reduced_space import code_cache

_FORMAT = "1"  # of the code below; raise it with any change, or the cache would serve old code

_ARITHMETIC = {
    casadi.OP_ADD: "fadd double {0}, {1}",
    casadi.OP_SUB: "fsub double {0}, {1}",
    casadi.OP_MUL: "fmul double {0}, {1}",
    casadi.OP_DIV: "fdiv double {0}, {1}",
    casadi.OP_NEG: "fneg double {0}",
    casadi.OP_SQ: "fmul double {0}, {0}",
    casadi.OP_TWICE: "fadd double {0}, {0}",
    casadi.OP_INV: "fdiv double 1.0, {0}",
    casadi.OP_SQRT: "call double @llvm.sqrt.f64(double {0})",
}
_LIBRARY = {  # of C, with the number of their arguments
    casadi.OP_EXP: ("exp", 1),
    casadi.OP_LOG: ("log", 1),
    casadi.OP_TANH: ("tanh", 1),
    casadi.OP_ASINH: ("asinh", 1),
    casadi.OP_POW: ("pow", 2),
    casadi.OP_CONSTPOW: ("pow", 2),
}
_DECLARATIONS = "".join(
    f"declare double @{name}({', '.join(['double'] * count)})\n"
    for name, count in dict.fromkeys([*_LIBRARY.values(), ("llvm.sqrt.f64", 1)])
)

# For each row of the table, call the function at its first address with the other four.
_CALL_ALL = """
define void @call_all(ptr %table, i64 %count) {
start:
  br label %loop
loop:
  %row = phi i64 [0, %start], [%next, %loop]
  %place = getelementptr [5 x ptr], ptr %table, i64 %row
  %call = load [5 x ptr], ptr %place
  %function = extractvalue [5 x ptr] %call, 0
  %in0 = extractvalue [5 x ptr] %call, 1
  %in1 = extractvalue [5 x ptr] %call, 2
  %out0 = extractvalue [5 x ptr] %call, 3
  %out1 = extractvalue [5 x ptr] %call, 4
  call void %function(ptr %in0, ptr %in1, ptr %out0, ptr %out1)
  %next = add i64 %row, 1
  %more = icmp ult i64 %next, %count
  br i1 %more, label %loop, label %end
end:
  ret void
}
"""


class CompiledTemplate(NamedTuple):
    """Each function takes two input arrays and two output arrays."""

    residuals: int  # the address of (inputs, unused, rows, unused)
    derivatives: int  # the address of (inputs, weights, Jacobian, Hessian)
    inputs: int
    rows: int
    jacobian: int  # its number of nonzeros
    hessian: int


@cache
def _machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_default_triple().create_target_machine(opt=0, jit=True)


@cache
def _engine() -> Any:
    return llvm.create_mcjit_compiler(llvm.parse_assembly(_CALL_ALL), _machine())


@cache
def _call_all() -> Callable[[int, int], None]:
    signature = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64)
    return signature(_engine().get_function_address("call_all"))


def caller(table: np.ndarray) -> Callable[[], None]:
    """Makes each call of a table of addresses. The arrays that they point to must outlive it."""
    table = np.ascontiguousarray(table, np.uintp)
    call, address = _call_all(), table.ctypes.data
    return lambda: call(address, len(table))


@lru_cache(maxsize=4096)
@passing_on_ctrl_c()
def compile_template(template: Template) -> CompiledTemplate:
    """Raises `UnknownOperation` if the template has one."""
    check_deadline()
    engine, versions = _engine(), (_FORMAT, casadi.__version__, llvmlite.__version__)
    name = "t" + code_cache.digest(*versions, _machine().triple, template.residuals.serialize())
    if not engine.get_function_address(f"{name}_residuals"):
        code = code_cache.read(name)
        if code is None:
            code = _machine().emit_object(llvm.parse_assembly(_module(template, name)))
            code_cache.write(name, code)
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
    return CompiledTemplate(
        engine.get_function_address(f"{name}_residuals"),
        engine.get_function_address(f"{name}_derivatives"),
        template.x.numel(),
        template.height,
        len(template.jacobian.rows),
        len(template.hessian.rows),
    )


def _module(template: Template, name: str) -> str:
    x, weights = template.x, casadi.SX.sym("weights", template.height)
    # One function for both derivatives, since they share most of their terms.
    both = [template.jacobian.function(x), template.hessian.function(x, weights)]
    derivatives = casadi.Function("derivatives", [x, weights], both, {"cse": True})
    return _DECLARATIONS + "\n".join(
        [
            *_definition(f"{name}_residuals", template.residuals),
            *_definition(f"{name}_derivatives", derivatives),
        ]
    )


def _definition(name: str, function: casadi.Function) -> Iterator[str]:
    """CasADi reuses its registers, whereas each value has a name of its own in LLVM."""
    yield f"define void @{name}(ptr %in0, ptr %in1, ptr %out0, ptr %out1) {{"
    held: dict[int, str] = {}
    for k in range(function.n_instructions()):
        operation, target = function.instruction_id(k), function.instruction_output(k)
        if operation == casadi.OP_CONST:
            held[target[0]] = "0x" + struct.pack(">d", function.instruction_constant(k)).hex()
            continue
        source = function.instruction_input(k)
        if operation == casadi.OP_OUTPUT:
            yield f"%p{k} = getelementptr double, ptr %out{target[0]}, i64 {target[1]}"
            yield f"store double {held[source[0]]}, ptr %p{k}"
            continue
        if operation == casadi.OP_INPUT:
            yield f"%p{k} = getelementptr double, ptr %in{source[0]}, i64 {source[1]}"
            yield f"%v{k} = load double, ptr %p{k}"
        else:
            yield f"%v{k} = " + _instruction(operation).format(held[source[0]], held[source[-1]])
        held[target[0]] = f"%v{k}"
    yield "ret void\n}"


@cache
def _instruction(operation: int) -> str:
    if operation in _ARITHMETIC:
        return _ARITHMETIC[operation]
    name, count = _LIBRARY.get(operation, ("", 0))
    # LLVM would end the process on a function that it cannot find.
    if not name or not llvm.address_of_symbol(name):
        raise UnknownOperation
    return f"call double @{name}({', '.join(['double {0}', 'double {1}'][:count])})"
