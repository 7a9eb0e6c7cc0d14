// The data that ReportJson.cs writes, and the shapes that the scripts share. Only the type checker reads this file.

interface TimelineData {
  start: number;
  framesPerRow: number;
  columns: number;
  lowestCode: number;
  codeStep: number;
  /** In base64: a level for each column, then the shares of fault, idle, occupied and doubt, then one for each channel. */
  rows: string[];
  /** For each row, a bit for each of the report's reasons. */
  reasons: number[];
}

interface ReportData {
  node: string;
  source: string;
  isRecording: boolean;
  isRewritten: boolean;
  periodMs: number;
  writtenMs: number;
  state: string;
  fault: string;
  rateHz: number | null;
  centerHz: number | null;
  totalFrames: number | null;
  windowFrames: number;
  idle: number;
  occupied: number;
  clipped: number;
  lostFrames: number;
  faults: Record<string, number>;
  channels: [name: string, offsetHz: number, widthHz: number, occupancy: number | null, activations: number][];
  reasons: string[];
  settings: Record<string, string>;
  warnings: string[];
  bins: number;
  binsPerColumn: number;
  /** For each antenna, column by column: floor, mean and peak in tenths of a dB. */
  spectra: (number | null)[][];
  isRetuned: boolean;
  end: number;
  endMs: number | null;
  whole: TimelineData;
  recent: TimelineData | null;
  hours: TimelineData | null;
  transmissionCount: number;
  /** Edges are in ten-millionths of a cycle per frame. */
  transmissions: [start: number, frames: number, low: number, high: number, snrDb: number | null, channel: number, cut: number][];
  spurs: [cycles: number, levelDb: number][];
}

/** From and to: in frames on a time axis, and in cycles per frame on a frequency axis. */
type Interval = [number, number];

interface Channel { name: string; band: Interval; occupancy: number | null; activations: number; }

interface Transmission { id: string; time: Interval; band: Interval; snrDb: number; channel: string; isOngoing: boolean; }

/** In dB for each column, and NaN where there is none. */
interface Spectrum { floor: number[]; mean: number[]; peak: number[]; }

interface Tick { at: number; label: string; }

/** A canvas that has been cleared, with its size in CSS pixels. */
interface Surface { pen: CanvasRenderingContext2D; width: number; height: number; }
