from __future__ import annotations

from shop.orders import Order


async def charge(order: Order) -> None:
    print("Charged:", order.describe())
