"""Changes to numba's dispatchers that make compiling quicker. A dispatcher stands for one function.

Left to itself, numba compiles a function again for each constant and each width of integer that it is given.
It also optimises every inner function and makes machine code for it, only to do both again in each caller.
"""

from typing import Any, NoReturn

from numba.core import codegen, compiler, registry, types

_OPTIONS = {"nopython": True, "no_cfunc_wrapper": True}


class Dispatcher(registry.CPUDispatcher):
    """Compiles its function once for all kinds of signed integer."""

    def __init__(self, function: Any, options: dict[str, Any], pipeline: type = compiler.Compiler) -> None:
        super().__init__(function, targetoptions=_OPTIONS | options, pipeline_class=pipeline)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(_widest, args)), kws)


class InnerDispatcher(Dispatcher):
    """Compiles its function only as far as its callers need, so that it has no machine code of its own."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        super().__init__(function, options | {"no_cpython_wrapper": True}, _InnerCompiler)

    def add_overload(self, cres: Any) -> None:
        # Callers find a function by its entry point. This one has none, so any unique object will do.
        key = object()
        self.targetctx.insert_user_function(key, cres.fndesc, [cres.library])
        self.overloads[tuple(cres.signature.args)] = cres._replace(entry_point=key)

    def _compile_for_args(self, *_: object) -> NoReturn:
        name = self.py_func.__name__
        raise TypeError(f"Python cannot call {name}, which is not compiled as an entry point.")


def _widest(argument: Any) -> Any:
    general = types.unliteral(argument)
    return types.int64 if general in types.signed_domain else general


class _InnerCompiler(compiler.Compiler):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)  # type: ignore[no-untyped-call]
        self.state.flags.no_compile = True
        generator = self.state.targetctx.codegen()
        self.state.library = _InnerLibrary(generator, "inner function")  # type: ignore[no-untyped-call]


class _InnerLibrary(codegen.JITCodeLibrary):
    """Holds LLVM's code for a function, and leaves the last two steps to the entry point that it joins."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
