"""An invented pack that gathers a list, and whose values show what the list held."""

from support import write_pack

import ruleengine

RAIL = """
scope station
  clause "Station"
    input x : m "Position"
    input mark : number "Place"
    input envelope : boolean "Part of an envelope" derived false
    input N_Ed : kN "Force" derived 0 kN
    kind =
      when given(x): 2
      when given(mark): 1
      otherwise: 0
    place =
      when given(x): (x in m)
      when given(mark): mark
      otherwise: 0

procedure rail "Rail"
  clause 1 "Forces"
    input N_Ed : kN "Force" default 0 kN
    input V_y_Ed : kN "Unused" default 0 kN
    input V_z_Ed : kN "Side force" default 0 kN
    input T_Ed : kNm "Unused" default 0 kNm
    input M_y_Ed : kNm "Unused" default 0 kNm
    input M_z_Ed : kNm "Unused" default 0 kNm
    input N_max : kN >= 0 "Largest force"
    input grade : soft | hard | odd "Grade of the rail" default 'soft'
    input props : list of m "Props"
    input stations : list of station "Stations"
    input station_x : m "Position"
    input station_mark : number "Place"
    input station_number : integer >= 1 "Number"
    input envelope : boolean "Part of an envelope" derived false
    gather N_max = abs(N_Ed)
    gather stations = station(x = station_x, mark = station_mark, envelope, N_Ed)

  clause 2 "What the list holds"
    n = count(stations)
    kind = min(s.kind for s in stations)
    span = stations[n].place - stations[1].place
    envelopes = count(s for s in stations if s.envelope)
    own : kN = stations[station_number].N_Ed
    steps : list of kN = [
      sum(0 kN, done) / 2 + stations[k + 1].N_Ed - stations[k].N_Ed
      for k in range(1, n - 1) after done]
    area : kN = sum(0 kN, [(stations[k].N_Ed + stations[k + 1].N_Ed) / 2
      * (stations[k + 1].place - stations[k].place) for k in range(1, n - 1)])
    folded : kN = sum(0 kN, steps)
    prop_sum : m = sum(props)
    prop_count = count(props)

  clause 3 "Checks"
    R : kN = by grade { soft: 100 kN, hard: 200 kN, odd: refuse "odd rails are not covered" }
    check whole "Whole rail": N_max <= R when given(N_max)
    check side "Side force": abs(V_z_Ed) <= 50 kN
    limit gentle "Gentle side force": V_z_Ed > -30 kN
"""


def rail(folder, more=""):
    return ruleengine.load(write_pack(folder / "rail", RAIL + more))
