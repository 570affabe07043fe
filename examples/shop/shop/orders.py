from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from shop.records import Record


@dataclass
class Order(Record):
    item: str
    price: Decimal

    def describe(self) -> str:
        return f"{self.item} for {self.price}"
