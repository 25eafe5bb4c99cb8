def price(kilos: float, express: bool = False) -> int:
    if kilos > 30:
        raise ValueError("too heavy")
    base = 4
    if kilos > 5:
        base = 9
    if express:
        return 2 * base
    return base
