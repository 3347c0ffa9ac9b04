// What the frames have said so far: the retained topics, the tracks and the log.

const TRACK_S = 2 * 3600;
const MAX_LOG_LINES = 200;

export class Picture {
  time = null;
  topics = new Map();
  tracks = new Map();
  log = [];

  apply(frame) {
    this.time = frame.time ?? this.time;
    for (const [topic, payload] of Object.entries(frame.topics)) {
      if (payload === null) this.topics.delete(topic);
      else this.topics.set(topic, payload);
    }
    for (const [key, points] of Object.entries(frame.tracks)) {
      const mmsi = Number(key);
      if (this.tracks.has(mmsi)) this.tracks.get(mmsi).push(...points);
      else this.tracks.set(mmsi, [...points]);
    }
    for (const [mmsi, points] of this.tracks) {
      while (points.length && points[0][0] < this.time - TRACK_S) points.shift();
      if (!points.length) this.tracks.delete(mmsi);
    }
    if (frame.log.length) this.log = [...this.log, ...frame.log].slice(-MAX_LOG_LINES);
  }

  /** The payloads of every topic that starts with `prefix`. */
  under(prefix) {
    return [...this.topics].filter(([topic]) => topic.startsWith(prefix)).map(([, payload]) => payload);
  }
}
