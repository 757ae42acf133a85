"""Listens to a robot, and says whether it is fit to be driven. It sends nothing."""

from hw_backend.doctor.examination import Examination
from hw_backend.doctor.finding import Finding

__all__ = ["Examination", "Finding"]
