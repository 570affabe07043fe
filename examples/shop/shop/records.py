from typing import Self, get_type_hints


class Record:
    @classmethod
    def parse(cls, **fields: str) -> Self:
        types = get_type_hints(cls)
        return cls(**{name: types[name](text) for name, text in fields.items()})

    def describe(self) -> str:
        return type(self).__name__
