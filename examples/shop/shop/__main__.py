import asyncio

from shop.orders import Decimal, Order
from shop.payments import charge


async def check_out() -> None:
    charge(Order("tea", Decimal("4.50")))


asyncio.run(check_out())
