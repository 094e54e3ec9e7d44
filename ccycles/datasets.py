"""The bundled data sets, under the name that users import. Written by hand."""

from ccycles.data.datasets import (
    dow30,
    swiss_pharma,
    us_accounts,
    us_canada_gdp,
    us_cpi,
    us_expenditure,
    us_macro,
    us_regions,
)

__all__ = [
    "dow30",
    "swiss_pharma",
    "us_accounts",
    "us_canada_gdp",
    "us_cpi",
    "us_expenditure",
    "us_macro",
    "us_regions",
]
