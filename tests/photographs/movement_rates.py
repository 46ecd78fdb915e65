"""
How often ``correct`` sees movement between monochrome bands. It takes a few minutes.

    python -m tests.photographs.movement_rates
"""

from tests.photographs.scenes import collage, movements


def count(scenes, bands, slip):
    return sum(bool(movements(collage(seed, bands, slip))) for seed in range(scenes))


if __name__ == "__main__":
    for bands in (3, 6):
        print(f"Still, in {bands} bands: {count(100, bands, 0)} of 100")
    for slip in (1.5, 3, 8, 25):
        print(f"A part moved by {slip} pixels: {count(40, 3, slip)} of 40")
