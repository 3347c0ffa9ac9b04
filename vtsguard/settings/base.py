"""What every model of users' input shares."""

from datetime import datetime
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, populate_by_name=True, defer_build=True)


def _moment(value: object) -> object:
    if isinstance(value, str):
        value = datetime.fromisoformat(value)
    return value.timestamp() if isinstance(value, datetime) else value


Moment = Annotated[float, BeforeValidator(_moment)]  # written in ISO 8601, held as Unix seconds
Identifier = Annotated[str, Field(pattern=r"^[\w.-]{1,64}$")]  # safe as one level of a topic
Text = Annotated[str, Field(min_length=1, max_length=200)]
Mmsi = Annotated[int, Field(ge=1, le=999_999_999)]
Bearing = Annotated[float, Field(ge=0, le=360)]
LatLon = tuple[float, float]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
