import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_only_the_assembly_asks_whether_this_is_the_demo():
    sources = [*ROOT.glob("microwaveprop/**/*.py"), *ROOT.glob("workers/*.py")]
    asking = {path.name for path in sources if re.search(r"settings\.demo\b", path.read_text())}
    assert asking <= {"settings.py", "assembly.py", "common.py"}
    assert "assembly.py" in asking
