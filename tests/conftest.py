import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from mtsp_lib.solver import compile_kernels

matplotlib.use("agg")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=300,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def compiled():
    compile_kernels()
