"""ISEM, the improved stepwise ε-constraint method (Glize 2019, Algorithm 6 and section 5.4)."""

_TECHNIQUES = frozenset({"gap", "valid", "save", "mult_dual"})


def isem_techniques(has_optional_customers: bool) -> frozenset[str]:
    """The techniques that turn SEM into ISEM. `lb` pays only where customers are optional."""
    return _TECHNIQUES | {"lb"} if has_optional_customers else _TECHNIQUES
