"""Compiles a program so that its work takes virtual time, which is also how it is stopped."""

import ast
import re
from collections.abc import Callable, Container, Iterator
from types import CodeType

from ... import saved_text
from ..fake.chip import Chip
from ..fake.micropython import VIPER_TYPES, viper
from ..fake.notes import STEP
from . import language
from .views import Placeholder

NODE_NS = 800  # a node of the syntax tree is about one bytecode
_BLOCKS = "body", "orelse", "finalbody"
_CONSUMERS = "all any bytearray bytes list max min set sorted sum tuple".split()
_EMITTERS = {"native": None, "bytecode": None, "viper": "__viper__"}


def _call(name: str, at: ast.AST, *arguments: ast.expr) -> ast.Call:
    return ast.copy_location(ast.Call(ast.Name(name, ast.Load()), list(arguments), []), at)


def _own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """Yield a node and its expressions, but none of the blocks under it."""
    yield node
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.expr | ast.keyword | ast.withitem):
            yield from _own_nodes(child)


def _step(at: ast.AST, *work: ast.AST) -> ast.Call:
    nodes = sum(1 for each in work for _ in _own_nodes(each))
    return _call(STEP, at, ast.Constant(NODE_NS * nodes))


def _is_preamble(statement: ast.stmt) -> bool:
    """Say whether it is a docstring, or something else that must come first."""
    if isinstance(statement, ast.Expr):
        return isinstance(statement.value, ast.Constant)
    return isinstance(statement, ast.ImportFrom) and statement.module == "__future__"


def _is_call_of(node: ast.AST, names: Container[str]) -> bool:
    return isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in names


class _Timed(ast.NodeTransformer):
    """Each block, lambda and turn of a comprehension starts by paying for its nodes."""

    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        for field in _BLOCKS:
            block = getattr(node, field, None)
            if block and isinstance(block, list):
                at = next((i for i, each in enumerate(block) if not _is_preamble(each)), len(block))
                turn = [node] if isinstance(node, ast.While | ast.For) else []
                first = block[min(at, len(block) - 1)]
                block.insert(at, ast.copy_location(ast.Expr(_step(first, *turn, *block)), first))
        if isinstance(node, ast.Lambda):
            node.body = ast.BoolOp(ast.Or(), [_step(node, node.body), node.body])
        elif isinstance(node, ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp):
            for loop in node.generators:
                loop.ifs.insert(0, ast.UnaryOp(ast.Not(), _step(node, node, *loop.ifs)))
        elif isinstance(node, ast.Call) and _is_call_of(node, _CONSUMERS):
            node.args = [
                _call("__through__", each, each) if _is_call_of(each, ["range"]) else each
                for each in node.args
            ]
        return node


class _OnBoard(ast.NodeTransformer):
    """Reads a program as a board's compiler does."""

    def visit_arg(self, node: ast.arg) -> ast.AST:
        if not (isinstance(node.annotation, ast.Name) and node.annotation.id in VIPER_TYPES):
            node.annotation = None
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.annotation = ast.Name("object", ast.Load())
        return self.generic_visit(node)

    def visit_FunctionDef(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> ast.AST:
        """A board's compiler knows @micropython's decorators, imported or not."""
        decorators, node.decorator_list, node.returns = node.decorator_list, [], None
        for each in decorators:
            home, _, name = ast.unparse(each).partition(".")
            if home != "micropython":
                node.decorator_list.append(each)
            elif emitter := _EMITTERS.get(name, "__assembler__"):
                node.decorator_list.append(ast.Name(emitter, ast.Load()))
        return self.generic_visit(node)

    visit_AsyncFunctionDef = visit_FunctionDef

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        self.generic_visit(node)
        if node.attr in language.MISSING_METHODS and isinstance(node.ctx, ast.Load):
            return _call("__method__", node, node.value, ast.Constant(node.attr))
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        part = node.slice
        if isinstance(part, ast.Slice) and part.step and isinstance(node.ctx, ast.Load):
            ends = (each or ast.Constant(None) for each in (part.lower, part.upper, part.step))
            return _call("__stepped__", node, node.value, *ends)
        return node


class Compiler:
    """With on_board False, as under Blinka, the language stays the host's."""

    def __init__(self, chip: Chip, on_board: bool, web_colours: set[int]) -> None:
        self._chip, self._on_board, self._web_colours = chip, on_board, web_colours
        self.optional_imports: set[tuple[str, int]] = set()  # the file and line of each in a `try`

    def builtins(self, step: Callable[[float], None]) -> dict[str, object]:
        """Return the names that compiled code calls."""

        def through(numbers: range) -> range:
            for start in range(0, len(numbers), 1000):
                step(NODE_NS * min(1000, len(numbers) - start))
            return numbers

        return {
            STEP: step,
            "__through__": through,
            "__method__": language.method,
            "__stepped__": language.stepped,
            "__viper__": viper,
            "__assembler__": lambda function: Placeholder("inline assembler"),
        }

    def compile(self, source: str | bytes, filename: str, mode: str = "exec") -> CodeType:
        content = source.encode(errors="replace") if isinstance(source, str) else bytes(source)
        if self._on_board and (problem := saved_text.stumble(filename, content)):
            self._chip.notes.say(problem)
        text = saved_text.decode(content)
        tree = ast.parse(text, filename, mode)
        self._web_colours.update(
            int(each, 16) for each in re.findall(r"\b0[xX][\dA-Fa-f]{6}\b", text)
        )
        if self._on_board:
            if mode == "exec":
                self._check(text, filename)
            self._find_optional_imports(tree, filename)
            tree = _OnBoard().visit(tree)
        tree = ast.fix_missing_locations(_Timed().visit(tree))
        return compile(tree, filename, mode, dont_inherit=True)

    def _check(self, text: str, filename: str) -> None:
        notes = self._chip.notes
        try:
            language.check_syntax(text, filename, self._chip.name)
        except OSError as error:
            notes.say(f"a board's syntax is not checked, as mpy-cross does not run: {error}")

    def _find_optional_imports(self, tree: ast.AST, filename: str) -> None:
        for node in ast.walk(tree):
            if isinstance(node, ast.Try) and node.handlers:
                imports = (e for e in node.body if isinstance(e, ast.Import | ast.ImportFrom))
                self.optional_imports.update((filename, each.lineno) for each in imports)
