// Minutes of the plan as the plant's wall clock shows them, or as numbers where it has none.

const TICK_STEPS = [1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10080, 40320, 161280];
const TICK_PIXELS = 72;
const DAY = 1440;

class Axis {
  constructor(clock) {
    this.clock = clock;
  }

  // Minutes since 1970 on the wall clock.
  wall(minute) {
    if (!this.clock) return minute;
    const { origin, offsets } = this.clock;
    const [, offset] = offsets.filter(([since]) => since <= minute).pop() ?? offsets[0];
    return origin + minute + offset;
  }

  day(minute) {
    const [weekday, day, month] = this.date(minute).toUTCString().replace(",", "").split(" ");
    return `${weekday} ${day} ${month}`;
  }

  time(minute) {
    if (!this.clock) return (Math.round(minute) || 0).toLocaleString("en");
    return this.date(minute).toISOString().slice(11, 16);
  }

  date(minute) {
    return new Date(Math.round(this.wall(minute)) * 60000);
  }

  label(minute) {
    return `${this.clock ? this.day(minute) : "minute"} ${this.time(minute)}`;
  }

  period(start, end) {
    return `${this.label(start)} to ${this.label(end)}`;
  }

  // Round times on the wall clock, which jumps where the offset changes.
  ticks(start, end, pixels) {
    const least = ((end - start) * TICK_PIXELS) / pixels;
    const step = TICK_STEPS.find((each) => each >= least) ?? Math.ceil(least / DAY) * DAY;
    const changes = (this.clock?.offsets ?? []).map(([since]) => since);
    const cuts = [start, ...changes.filter((since) => since > start && since < end), end];
    const ticks = [];
    for (let k = 0; k + 1 < cuts.length; k++) {
      const shift = this.wall(cuts[k]) - cuts[k];
      const first = Math.ceil((cuts[k] + shift) / step) * step;
      for (let wall = first; wall - shift < cuts[k + 1]; wall += step) {
        const minute = wall - shift;
        const isDay = Boolean(this.clock) && wall % DAY === 0;
        ticks.push({ minute, isDay, text: isDay ? this.day(minute) : this.time(minute) });
      }
    }
    return ticks;
  }
}
