"""Lengths as people type them, and edits and seams in words."""

from msa_gui.annotations.arrangement import Arrangement, Jump, Wishes
from msa_gui.annotations.text.times import clock_text, parse_time
from msa_gui.annotations.words import plural
from msa_gui.arranging.costs import JumpCosts
from msa_gui.errors import ParameterError

SHORTEST, LONGEST = 1.0, 3 * 3600.0  # seconds that can be asked for


def checked_length(length: float | str) -> float:
    """In seconds. Raises ParameterError."""
    seconds = parse_time(str(length))
    if seconds is None or not SHORTEST <= seconds <= LONGEST:
        limits = f"from {clock_text(SHORTEST)} to {clock_text(LONGEST)}"
        raise ParameterError(f"The length must be seconds or M:SS, {limits}, not {str(length)!r}.")
    return seconds


def jump_text(jump: Jump) -> str:
    return f"from {clock_text(jump[0], 1)} to {clock_text(jump[1], 1)}"


def summary(arrangement: Arrangement, jumps: JumpCosts | None) -> str:
    """As "2:01, 2 seams, good", by the worst of them."""
    parts = [clock_text(arrangement.exact_length or arrangement.duration)]
    if arrangement.jumps:
        parts.append(plural(len(arrangement.jumps), "seam"))
        parts += [jumps.quality(max(arrangement.jumps, key=jumps.cost))] if jumps else []
    if abs(change := 100 * (arrangement.speed - 1)) >= 0.05:
        parts.append(f"{abs(change):.1f}% {'faster' if change > 0 else 'slower'}")
    return ", ".join(parts + ["faded out"] * bool(arrangement.fade))


def shortfall(best: Arrangement | None, jumps: JumpCosts, length: float, wishes: Wishes) -> str:
    """Why the `best` edit for that length is not good enough, if it is not."""
    if best is None:
        kept = "to what is pinned or banned" if wishes != Wishes() else "its beginning and ending"
        return f"No edit of this song comes near {clock_text(length)} and keeps {kept}."
    if poor := [each for each in best.jumps if jumps.quality(each) == "poor"]:
        return f"There is no good edit of {clock_text(length)}: the seam {jump_text(poor[0])} may be heard."
    return ""
