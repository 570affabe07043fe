class Record:
    def describe(self) -> str:
        return type(self).__name__
