"""A canal's cross-section at one water level."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Section:
    width_m: float  # b, at the bottom
    depth_m: float  # d; never negative
    bank_depth_m: float  # d_b, beside the cut; within 0..d
    side_slope: float  # m, a cotangent
    full_profile: bool  # the banks stand above the water at any tide

    @classmethod
    def charted(
        cls, width_m: float, depth_m: float, bank_depth_m: float, side_slope: float, level_m: float = 0.0
    ) -> "Section":
        """From depths below chart datum and the water level above it."""
        depth = max(depth_m + level_m, 0.0)
        full_profile = bank_depth_m == 0
        bank_depth = 0.0 if full_profile else min(max(bank_depth_m + level_m, 0.0), depth)
        return cls(width_m, depth, bank_depth, side_slope, full_profile)

    @property
    def cut_m(self) -> float:
        """h, the depth of the cut."""
        return self.depth_m - self.bank_depth_m

    @property
    def cut_ratio(self) -> float:
        """h / d: 0 in open water, 1 in a full profile."""
        return self.cut_m / self.depth_m if self.depth_m > 0 else 1.0

    @property
    def area_m2(self) -> float:
        """With the slopes carried up to the surface."""
        return (self.width_m + self.side_slope * self.depth_m) * self.depth_m

    def blockage(self, midship_area_m2: float) -> float:
        """S, the share of the section that a ship fills; at most 1."""
        area = self.area_m2
        return midship_area_m2 / area if midship_area_m2 < area else 1.0
