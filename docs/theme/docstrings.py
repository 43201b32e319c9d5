"""A Griffe extension that fits the docstrings, which are written for `help`, to the API reference."""

import re

import griffe

# "start, end: The offsets". Griffe would read what follows the first space as a type.
SEVERAL_NAMES = re.compile(r"^ {4}\w+(?:, \w+)+(?=:)", re.MULTILINE)
# A line of text, then an indented line of aligned columns. Markdown would join them into one paragraph.
BEFORE_COLUMNS = re.compile(r"^(?!Args:|Attributes:)(\S.*\n)(?= {4}\S.* {2})", re.MULTILINE)


class ReadableDocstrings(griffe.Extension):
    def __init__(self) -> None:
        self._stub_parameters: dict[str, griffe.Parameters] = {}

    def on_function_instance(self, *, func: griffe.Function, **_: object) -> None:
        if func.filepath.suffix == ".pyi":
            self._stub_parameters[func.path] = func.parameters

    def on_function(self, *, func: griffe.Function, **_: object) -> None:
        """A compiled function has its parameters only in its stub, and a compiled `__init__` has a stock docstring."""
        func.parameters = self._stub_parameters.get(func.path, func.parameters)
        if func.docstring and func.docstring.value == object.__init__.__doc__:
            func.docstring = None

    def on_object(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            text = SEVERAL_NAMES.sub(lambda names: names[0].replace(", ", ",\N{NO-BREAK SPACE}"), obj.docstring.value)
            obj.docstring.value = BEFORE_COLUMNS.sub(r"\1\n", text)

    def on_class(self, *, cls: griffe.Class, **_: object) -> None:
        """An attribute that the class's docstring describes needs no entry of its own."""
        described = cls.docstring.value.partition("Attributes:")[2] if cls.docstring else ""
        for name, member in list(cls.members.items()):
            is_bare = not member.is_alias and member.is_attribute and not member.docstring
            if is_bare and re.search(rf"^ {{4}}(\w+,\s)*{name}[,:]", described, re.MULTILINE):
                cls.del_member(name)
