"""A made-up canal that runs north for 30 km, and sentences for its traffic."""

import random

from vtsguard.sim import sentences
from vtsguard.units import KNOT_MS

LENGTH_M = 30_000
START = 1_767_571_200  # 2026-01-05T00:00:00Z


def place(along_m, offset_m=0.0):
    return 55 + along_m / 111_340, 19 + offset_m / 63_900


def configuration(folder, legs=6, more=""):
    """Every third sixth of the canal is a passing place, however many legs it is cut into."""
    text = '[canal]\nid = "bench"\n'
    for number in range(legs):
        ends = [list(place(LENGTH_M * step / legs)) for step in (number, number + 1)]
        passing = "always" if 6 * number // legs % 3 == 1 else "rule"
        text += f'[[canal.legs]]\nid = "{number + 1}"\nfrom = {ends[0]}\nto = {ends[1]}\npassing = "{passing}"\n'
        text += "width_m = 160\ndepth_m = 13\nbank_depth_m = 6\nside_slope = 5\n"
    path = folder / f"canal-{legs}.toml"
    path.write_text(text + more)
    return path


def particulars(mmsi, chance):
    length_m = chance.randrange(90, 190)
    beam_m, draught_m = round(length_m / 6.8), round(length_m / 19, 1)
    return sentences.Particulars(mmsi, f"SHIP {mmsi}", "general_cargo", length_m, beam_m, draught_m)


def report(mmsi, run_m, inbound, speed_kn):
    along_m = run_m if inbound else LENGTH_M - run_m
    return sentences.position(mmsi, place(along_m), speed_kn, 0 if inbound else 180)


def far_report(mmsi, chance):
    return sentences.position(mmsi, (57 + chance.random(), 18 + 2 * chance.random()), 12, chance.randrange(360))


def recording(path, days, ships_a_day=24, elsewhere_a_day=200):
    """Ships pass at even intervals from alternate ends, heedless of advice. Every MMSI is new."""
    chance, ships, launched, lines = random.Random(1), [], 0, 0
    base = sentences.base_station(place(0, 500))
    with path.open("w") as file:
        for second in range(0, days * 86_400, 60):
            said = [base, sentences.wind(6 + 3 * chance.random(), 240 + 20 * chance.random())]
            while launched < second * ships_a_day / 86_400:
                launched += 1
                ship = particulars(211_000_000 + launched, chance)
                ships.append((ship.mmsi, second, launched % 2 == 0, chance.choice((7.5, 8, 8.5))))
                said += sentences.voyage(ship)
            ships = [ship for ship in ships if (second - ship[1]) * ship[3] * KNOT_MS < LENGTH_M + 6000]
            said += [report(mmsi, (second - since) * kn * KNOT_MS - 5000, way, kn) for mmsi, since, way, kn in ships]
            for number in range(second * elsewhere_a_day // 86_400, (second + 60) * elsewhere_a_day // 86_400):
                mmsi = 300_000_000 + number
                said += [far_report(mmsi, chance), *sentences.voyage(particulars(mmsi, chance))]
            file.writelines(f"{line},bench,{START + second}\n" if line[0] == "!" else f"{line}\n" for line in said)
            lines += len(said)
    return lines
