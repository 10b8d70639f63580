"""`Stay` lives in `models.shop.stay`."""

from hybridfjsp.models.shop.stay import Stay

__all__ = ["Stay"]
