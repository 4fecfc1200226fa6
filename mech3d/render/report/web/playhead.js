// The instant that the page shows, in seconds of the run.

const LONGEST_TICK = 0.25; // seconds; after a longer stall the motion goes on, and does not jump

class Playhead {
  constructor(data) {
    this.duration = data.times.at(-1);
    this.playingSeconds = data.seconds;
    this.oneWay = data.oneWay;
    this.time = 0;
    this.playing = false;
    this.direction = 1; // −1 on the way back, in a run that does not end where it starts
    this.lastTick = null;
  }

  seek(time) {
    this.time = clamp(time, 0, this.duration);
  }

  // `now` is the browser's clock, in milliseconds.
  tick(now, speed) {
    if (this.playing) {
      const elapsed = (now - (this.lastTick ?? now)) / 1000;
      this.advance(Math.min(LONGEST_TICK, elapsed) * speed);
    }
    this.lastTick = this.playing ? now : null;
  }

  advance(seconds) {
    this.time += (this.direction * seconds * this.duration) / this.playingSeconds;
    if (this.oneWay) {
      this.time %= this.duration;
    } else if (this.time < 0 || this.time > this.duration) {
      this.seek(this.time);
      this.direction = -this.direction;
    }
  }
}
