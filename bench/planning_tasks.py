"""Generates tasks in the shapes of nine domains from the planning competitions."""

from itertools import pairwise
from random import Random

from bench.planning_problem import Problem, Schema


def _named(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(count)]


def blocks(size: int, chance: Random) -> Problem:
    names = _named("b", size)

    def towers() -> list[str]:
        facts, below = [], ""
        for block in chance.sample(names, size):
            if below and chance.random() < 0.75:
                facts.append(f"on({block},{below})")
            else:
                facts += [f"down({block})", *[f"clear({below})"] * bool(below)]
            below = block
        return [*facts, f"clear({below})"]

    schemas = (
        Schema("lift(A)", "free clear(A) down(A)", "free clear(A) down(A)", "held(A)"),
        Schema("lower(A)", "held(A)", "held(A)", "free clear(A) down(A)"),
        Schema("stack(A,B)", "held(A) clear(B)", "held(A) clear(B)", "free clear(A) on(A,B)"),
        Schema("unstack(A,B)", "free clear(A) on(A,B)", "free clear(A) on(A,B)", "held(A) clear(B)"),
    )
    start, goal = ["free", *towers()], [fact for fact in towers() if fact.startswith("on(")]
    return Problem(schemas, {"block": names}, dict.fromkeys("AB", "block"), start, goal)


def gripper(size: int, chance: Random) -> Problem:
    kinds = {"ball": _named("b", size), "room": ["west", "east"], "hand": ["left", "right"]}
    schemas = (
        Schema("move(R,S)", "robot(R)", "robot(R)", "robot(S)"),
        Schema("pick(B,R,H)", "robot(R) lies(B,R) free(H)", "lies(B,R) free(H)", "grips(H,B)"),
        Schema("drop(B,R,H)", "robot(R) grips(H,B)", "grips(H,B)", "lies(B,R) free(H)"),
    )
    start = [f"robot({chance.choice(kinds['room'])})", "free(left)", "free(right)"]
    start += [f"lies({ball},west)" for ball in kinds["ball"]]
    typed = {"R": "room", "S": "room", "B": "ball", "H": "hand"}
    return Problem(schemas, kinds, typed, start, [f"lies({ball},east)" for ball in kinds["ball"]])


def lift(size: int, chance: Random) -> Problem:
    kinds = {"rider": _named("p", size), "floor": _named("f", 2 * size)}
    schemas = (
        Schema("travel(F,G)", "car(F)", "car(F)", "car(G)"),
        Schema("board(P,F)", "car(F) waits(P,F)", "waits(P,F)", "rides(P)"),
        Schema("alight(P,F)", "car(F) rides(P) wants(P,F)", "rides(P)", "served(P)"),
    )
    start = ["car(f0)"]
    for rider in kinds["rider"]:
        origin, end = chance.sample(kinds["floor"], 2)
        start += [f"waits({rider},{origin})", f"wants({rider},{end})"]
    typed = {"F": "floor", "G": "floor", "P": "rider"}
    return Problem(schemas, kinds, typed, start, [f"served({rider})" for rider in kinds["rider"]])


def logistics(size: int, chance: Random) -> Problem:
    cities = range(2 + size // 6)
    places = [f"{kind}{city}" for city in cities for kind in ("port", "depot")]
    kinds = {
        "parcel": _named("p", size),
        "truck": _named("t", len(cities)),
        "plane": ["jet"],
        "place": places,
    }
    schemas = (
        Schema("drive(T,A,B)", "parked(T,A) road(A,B)", "parked(T,A)", "parked(T,B)"),
        Schema("fly(J,A,B)", "landed(J,A) runway(B)", "landed(J,A)", "landed(J,B)"),
        Schema("load(P,T,A)", "parked(T,A) lies(P,A)", "lies(P,A)", "carted(P,T)"),
        Schema("unload(P,T,A)", "parked(T,A) carted(P,T)", "carted(P,T)", "lies(P,A)"),
        Schema("stow(P,J,A)", "landed(J,A) lies(P,A)", "lies(P,A)", "flown(P,J)"),
        Schema("unstow(P,J,A)", "landed(J,A) flown(P,J)", "flown(P,J)", "lies(P,A)"),
    )
    start, goal = ["landed(jet,port0)"], []
    for n in cities:
        start += [
            f"parked(t{n},depot{n})",
            f"runway(port{n})",
            f"road(port{n},depot{n})",
            f"road(depot{n},port{n})",
        ]
    for parcel in kinds["parcel"]:
        origin, end = chance.sample(places, 2)
        start.append(f"lies({parcel},{origin})")
        goal.append(f"lies({parcel},{end})")
    typed = {"T": "truck", "J": "plane", "P": "parcel", "A": "place", "B": "place"}
    return Problem(schemas, kinds, typed, start, goal)


def _network(name: str, places: list[str], extra: int, chance: Random) -> list[str]:
    """Two-way links that join all the places: a random tree, and about `extra` more."""
    pairs = [(chance.choice(places[:number]), places[number]) for number in range(1, len(places))]
    pairs += [(a, b) for a, b in (chance.sample(places, 2) for _ in range(extra))]
    return list(dict.fromkeys(f"{name}({a},{b})" for pair in pairs for a, b in (pair, pair[::-1])))


def grid(size: int, chance: Random) -> Problem:
    """A robot with one hand carries keys about a square, in which some cells are locked."""
    cells = {(x, y): f"c{x}_{y}" for x in range(size) for y in range(size)}
    kinds = {"cell": list(cells.values()), "key": _named("k", size + 2), "cut": _named("s", 3)}
    schemas = (
        Schema("roll(A,B)", "robot(A) beside(A,B) clear(B)", "robot(A)", "robot(B)"),
        Schema(
            "unbolt(A,B,K,S)",
            "beside(A,B) fits(K,S) takes(B,S) robot(A) bolted(B) grips(K)",
            "bolted(B)",
            "clear(B)",
        ),
        Schema("grab(A,K)", "robot(A) lies(K,A) idle", "lies(K,A) idle", "grips(K)"),
        Schema("swap(A,K,L)", "robot(A) grips(L) lies(K,A)", "grips(L) lies(K,A)", "grips(K) lies(L,A)"),
        Schema("leave(A,K)", "robot(A) grips(K)", "grips(K)", "lies(K,A) idle"),
    )
    bolted = chance.sample([cells[x, y] for x, y in cells if y], size * size // 3)
    start = ["idle", "robot(c0_0)", *[f"clear({cell})" for cell in kinds["cell"] if cell not in bolted]]
    for (x, y), cell in cells.items():
        near = (x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)
        start += [f"beside({cell},{cells[spot]})" for spot in near if spot in cells]
    for cell in bolted:
        start += [f"bolted({cell})", f"takes({cell},{chance.choice(kinds['cut'])})"]
    for number, key in enumerate(kinds["key"]):
        # A key of each cut lies in the first row, which has no locks, so there is always a plan.
        cell = cells[chance.randrange(size), chance.randrange(size) if number >= 3 else 0]
        start += [f"fits({key},s{number % 3})", f"lies({key},{cell})"]
    goal = [f"lies({key},{chance.choice(bolted)})" for key in chance.sample(kinds["key"], size - 2)]
    typed = {"A": "cell", "B": "cell", "K": "key", "L": "key", "S": "cut"}
    return Problem(schemas, kinds, typed, start, goal)


def zenotravel(size: int, chance: Random) -> Problem:
    """Planes carry people between cities, and burn one or two levels of fuel on each flight."""
    kinds = {
        "person": _named("p", size),
        "plane": _named("j", 1 + size // 4),
        "city": _named("c", 3 + size // 4),
        "level": _named("f", 7),
    }
    schemas = (
        Schema("embark(P,J,A)", "waits(P,A) landed(J,A)", "waits(P,A)", "aboard(P,J)"),
        Schema("alight(P,J,A)", "aboard(P,J) landed(J,A)", "aboard(P,J)", "waits(P,A)"),
        Schema(
            "cruise(J,A,B,F,G)",
            "landed(J,A) tank(J,F) below(G,F)",
            "landed(J,A) tank(J,F)",
            "landed(J,B) tank(J,G)",
        ),
        Schema(
            "dash(J,A,B,F,G,H)",
            "landed(J,A) tank(J,F) below(G,F) below(H,G)",
            "landed(J,A) tank(J,F)",
            "landed(J,B) tank(J,H)",
        ),
        Schema("fill(J,A,F,G)", "tank(J,F) below(F,G) landed(J,A)", "tank(J,F)", "tank(J,G)"),
    )
    start, goal = [f"below({low},{high})" for low, high in pairwise(kinds["level"])], []
    for plane in kinds["plane"]:
        start += [f"landed({plane},{chance.choice(kinds['city'])})", f"tank({plane},f{chance.randrange(4)})"]
    for person in kinds["person"]:
        origin, end = chance.sample(kinds["city"], 2)
        start.append(f"waits({person},{origin})")
        goal.append(f"waits({person},{end})")
    goal.append(f"landed(j0,{chance.choice(kinds['city'])})")
    typed = {"P": "person", "J": "plane", "A": "city", "B": "city", **dict.fromkeys("FGH", "level")}
    return Problem(schemas, kinds, typed, start, goal)


def driverlog(size: int, chance: Random) -> Problem:
    """Vans carry parcels along roads. Each needs a driver, who gets to it by footpaths."""
    towns = _named("t", 3 + size // 3)
    stiles = _named("s", len(towns) - 1)
    kinds = {
        "parcel": _named("p", size),
        "van": _named("v", 2 + size // 8),
        "driver": _named("d", 2 + size // 8),
        "place": towns + stiles,
    }
    schemas = (
        Schema("load(P,V,A)", "parked(V,A) lies(P,A)", "lies(P,A)", "carted(P,V)"),
        Schema("unload(P,V,A)", "parked(V,A) carted(P,V)", "carted(P,V)", "lies(P,A)"),
        Schema("mount(D,V,A)", "parked(V,A) stands(D,A) vacant(V)", "stands(D,A) vacant(V)", "steers(D,V)"),
        Schema("dismount(D,V,A)", "parked(V,A) steers(D,V)", "steers(D,V)", "stands(D,A) vacant(V)"),
        Schema("drive(V,A,B,D)", "parked(V,A) steers(D,V) road(A,B)", "parked(V,A)", "parked(V,B)"),
        Schema("hike(D,A,B)", "stands(D,A) track(A,B)", "stands(D,A)", "stands(D,B)"),
    )
    start = [*_network("road", towns, len(towns), chance), *[f"vacant({van})" for van in kinds["van"]]]
    for number, stile in enumerate(stiles, 1):
        for town in (towns[number], chance.choice(towns[:number])):
            start += [f"track({town},{stile})", f"track({stile},{town})"]
    goal = []
    for name, kind in (("stands", "driver"), ("parked", "van"), ("lies", "parcel")):
        start += [f"{name}({each},{chance.choice(towns)})" for each in kinds[kind]]
        goal += [f"{name}({each},{chance.choice(towns)})" for each in kinds[kind]]
    typed = {"P": "parcel", "V": "van", "D": "driver", "A": "place", "B": "place"}
    return Problem(schemas, kinds, typed, start, goal)


def depot(size: int, chance: Random) -> Problem:
    """Cranes stack crates on pallets, and lorries carry the crates between yards."""
    yards = _named("y", 3)
    kinds = {
        "crate": _named("c", size),
        "pallet": _named("p", 3 + size // 6),
        "crane": _named("h", len(yards)),
        "lorry": _named("l", 2),
        "yard": yards,
    }
    schemas = (
        Schema("drive(L,A,B)", "sited(L,A)", "sited(L,A)", "sited(L,B)"),
        Schema(
            "raise(H,C,S,A)",
            "sited(H,A) idle(H) sited(C,A) rests(C,S) bare(C)",
            "sited(C,A) idle(H) rests(C,S) bare(C)",
            "hangs(C,H) bare(S)",
        ),
        Schema(
            "lower(H,C,S,A)",
            "sited(H,A) sited(S,A) bare(S) hangs(C,H)",
            "hangs(C,H) bare(S)",
            "sited(C,A) idle(H) rests(C,S) bare(C)",
        ),
        Schema("stow(H,C,L,A)", "sited(H,A) sited(L,A) hangs(C,H)", "hangs(C,H)", "carted(C,L) idle(H)"),
        Schema(
            "fetch(H,C,L,A)", "sited(H,A) sited(L,A) idle(H) carted(C,L)", "carted(C,L) idle(H)", "hangs(C,H)"
        ),
    )

    def stacks() -> list[list[str]]:
        piles = [[pallet] for pallet in kinds["pallet"]]
        for crate in chance.sample(kinds["crate"], size):
            chance.choice(piles).append(crate)
        return piles

    start = [f"sited({lorry},{chance.choice(yards)})" for lorry in kinds["lorry"]]
    for crane, yard in zip(kinds["crane"], yards, strict=True):
        start += [f"sited({crane},{yard})", f"idle({crane})"]
    for number, pile in enumerate(stacks()):
        start += [f"sited({each},{yards[number % len(yards)]})" for each in pile]
        start += [f"bare({pile[-1]})", *[f"rests({upper},{lower})" for lower, upper in pairwise(pile)]]
    goal = [f"rests({upper},{lower})" for pile in stacks() for lower, upper in pairwise(pile)]
    typed = {"C": "crate", "S": "base", "H": "crane", "L": "lorry", "A": "yard", "B": "yard"}
    return Problem(schemas, kinds, typed, start, goal, (("crate", "base"), ("pallet", "base")))


def mystery(size: int, chance: Random) -> Problem:
    """Small barges carry bales between quays. Leaving a quay uses its coal, which never returns."""
    quays = _named("q", size)
    kinds = {
        "bale": _named("b", size),
        "barge": _named("v", 1 + size // 4),
        "quay": quays,
        "amount": _named("n", 5),
    }
    schemas = (
        Schema(
            "steam(V,A,B,M,N)",
            "moored(V,A) canal(A,B) coal(A,M) less(N,M)",
            "moored(V,A) coal(A,M)",
            "moored(V,B) coal(A,N)",
        ),
        Schema(
            "ship(C,V,A,M,N)",
            "lies(C,A) moored(V,A) room(V,M) less(N,M)",
            "lies(C,A) room(V,M)",
            "aboard(C,V) room(V,N)",
        ),
        Schema(
            "land(C,V,A,M,N)",
            "aboard(C,V) moored(V,A) room(V,M) less(M,N)",
            "aboard(C,V) room(V,M)",
            "lies(C,A) room(V,N)",
        ),
    )
    canals = _network("canal", quays, size // 2, chance)
    # The first barge can make one random voyage that delivers two bales, so there is always a plan.
    voyage = [chance.choice(quays)]
    while len(voyage) < 7:
        near = [quay for quay in quays if f"canal({voyage[-1]},{quay})" in canals]
        voyage.append(chance.choice([quay for quay in near if quay not in voyage] or near))
    start = [*canals, *[f"less({low},{high})" for low, high in pairwise(kinds["amount"])]]
    start += [f"coal({quay},n{max(voyage[:-1].count(quay), chance.randrange(4))})" for quay in quays]
    for number, barge in enumerate(kinds["barge"]):
        quay = chance.choice(quays) if number else voyage[0]
        start += [f"moored({barge},{quay})", f"room({barge},n{chance.randint(1, 3)})"]
    origins = [voyage[1], voyage[4], *chance.choices(quays, k=size - 2)]
    start += [f"lies({bale},{quay})" for bale, quay in zip(kinds["bale"], origins, strict=True)]
    typed = {"C": "bale", "V": "barge", "A": "quay", "B": "quay", "M": "amount", "N": "amount"}
    return Problem(schemas, kinds, typed, start, [f"lies(b0,{voyage[3]})", f"lies(b1,{voyage[6]})"])
