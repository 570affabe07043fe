import asyncio

from shop.orders import Order
from shop.payments import charge


async def check_out() -> None:
    charge(Order.parse(item="tea", price="4.50"))


asyncio.run(check_out())
