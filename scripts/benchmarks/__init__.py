"""Benchmarks. Each module has `run(bench)`, which reports figures against their targets."""
