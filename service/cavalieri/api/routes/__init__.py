"""Thin routes over `cavalieri.operations`."""

from cavalieri.api.routes import design, estimate, grid, page, sampling, service, study, tables

ROUTERS = (
    *(estimate.router, estimate.batches, tables.router, study.router, design.router, grid.router),
    *(sampling.router, sampling.simulating, service.router, page.router),
)
