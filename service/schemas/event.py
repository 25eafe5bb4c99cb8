"""What a webhook sends."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from service.schemas.job import JobSummary


class JobEvent(BaseModel):
    type: Literal["job.succeeded", "job.failed", "job.cancelled"]
    timestamp: datetime = Field(description="When the job ended.")
    data: JobSummary
