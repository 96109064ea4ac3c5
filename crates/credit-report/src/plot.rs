//! Line charts as SVG. Sizes are in pixels.

mod axis;

use axis::Axis;
use plotters::{coord::Shift, prelude::*, series::DashedLineSeries};

const WIDTH: u32 = 640;
const CHART_HEIGHT: u32 = 360;
const LEGEND_ROW: u32 = 20;
const FONT: &str = "sans-serif";
/// About the width of a character of a label, as the SVG is laid out without measuring its text.
const CHARACTER_WIDTH: usize = 7;
/// The room that a legend's entry needs beside its name: the sample of its line, and the gaps around that.
const ENTRY_MARGIN: usize = 50;

/// The palette of Okabe and Ito (2008), which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];

/// Why a chart could not be drawn.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the chart cannot be drawn: {0}")]
pub struct PlotError(String);

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// One named set of points.
#[derive(Clone, Debug)]
pub struct Series {
    /// Its name in the legend.
    pub name: String,
    /// Pairs of x and y. Those that the axes cannot show are left out.
    pub points: Vec<(f64, f64)>,
    /// Whether a line joins them.
    pub line: bool,
    /// Whether that line is dashed.
    pub dashed: bool,
    /// Whether each has a dot.
    pub markers: bool,
    /// Whether they are the corners of [bars](Self::bars).
    pub is_filled: bool,
}

impl Series {
    /// A solid line without markers.
    pub fn new(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            name: name.into(),
            points: points.into_iter().collect(),
            line: true,
            dashed: false,
            markers: false,
            is_filled: false,
        }
    }

    /// A line through the items that have a figure, each at its time.
    pub(crate) fn by_time<T>(
        name: &str,
        items: &[T],
        time: fn(&T) -> f64,
        figure: fn(&T) -> Option<f64>,
    ) -> Self {
        Self::new(
            name,
            items
                .iter()
                .filter_map(|own| Some((time(own), figure(own)?))),
        )
    }

    /// Bars that stand on zero, each from its two ends and its height.
    pub fn bars(name: impl Into<String>, bars: impl IntoIterator<Item = ([f64; 2], f64)>) -> Self {
        let corners = |([left, right], height): ([f64; 2], f64)| {
            [(left, 0.0), (left, height), (right, height), (right, 0.0)]
        };
        Self {
            line: false,
            is_filled: true,
            ..Self::new(name, bars.into_iter().flat_map(corners))
        }
    }

    /// The same points as dots with no line.
    #[must_use]
    pub fn into_markers(self) -> Self {
        Self {
            line: false,
            markers: true,
            ..self
        }
    }
}

/// A chart whose legend lies below it, where it hides nothing. Axis labels should carry their units.
#[derive(Clone, Debug, Default)]
pub struct Plot {
    /// The title.
    pub title: String,
    /// The label of the horizontal axis.
    pub x_label: String,
    /// The label of the vertical axis.
    pub y_label: String,
    /// Whether the horizontal axis is logarithmic.
    pub log_x: bool,
    /// Whether the vertical axis is logarithmic.
    pub log_y: bool,
    /// What is drawn.
    pub series: Vec<Series>,
}

/// How a legend's entries are laid out.
struct Legend {
    entry_width: usize,
    columns: usize,
    rows: usize,
}

impl Legend {
    fn of(series: &[Series]) -> Self {
        let longest = series
            .iter()
            .map(|series| series.name.chars().count())
            .max()
            .unwrap_or(0);
        let entry_width = CHARACTER_WIDTH * longest + ENTRY_MARGIN;
        let columns = ((WIDTH as usize - 80) / entry_width).max(1);
        Self {
            entry_width,
            columns,
            rows: series.len().div_ceil(columns),
        }
    }
}

/// Once the colours run out they are used again, with dashes.
fn is_dashed(series: &Series, index: usize) -> bool {
    series.dashed || index >= COLOURS.len()
}

/// The text, cut to fit so many characters.
fn fitted(text: &str, length: usize) -> String {
    let visible = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    if text.chars().count() <= length {
        visible.collect()
    } else {
        visible.take(length - 1).chain(['…']).collect()
    }
}

impl Plot {
    /// A chart with linear axes.
    pub fn new(title: &str, x_label: &str, y_label: &str, series: Vec<Series>) -> Self {
        Self {
            title: title.into(),
            x_label: x_label.into(),
            y_label: y_label.into(),
            series,
            ..Self::default()
        }
    }

    /// The points of a series that the axes can show.
    fn visible(&self, series: &Series) -> Vec<(f64, f64)> {
        let shown = |value: f64, log: bool| value.abs() < 1e300 && (value > 0.0 || !log);
        series
            .points
            .iter()
            .copied()
            .filter(|&(x, y)| shown(x, self.log_x) && shown(y, self.log_y))
            .collect()
    }

    /// The chart as one `<svg>` element.
    ///
    /// # Errors
    /// If the chart's layout has no room for it.
    pub fn to_svg(&self) -> Result<String, PlotError> {
        let mut svg = String::new();
        self.draw(&mut svg)
            .map_err(|error| PlotError(error.to_string()))?;
        Ok(svg)
    }

    fn draw(&self, svg: &mut String) -> Drawn {
        let legend = Legend::of(&self.series);
        let height = CHART_HEIGHT + LEGEND_ROW * legend.rows as u32 + 8;
        let root = SVGBackend::with_string(svg, (WIDTH, height)).into_drawing_area();
        root.fill(&WHITE)?;
        let (upper, lower) = root.split_vertically(CHART_HEIGHT);
        self.draw_chart(&upper)?;
        self.draw_legend(&lower, &legend)?;
        root.present()
    }

    fn draw_chart(&self, area: &DrawingArea<SVGBackend, Shift>) -> Drawn {
        let all: Vec<(f64, f64)> = self
            .series
            .iter()
            .flat_map(|series| self.visible(series))
            .collect();
        let x = Axis::around(all.iter().map(|point| point.0), self.log_x);
        let y = Axis::around(all.iter().map(|point| point.1), self.log_y);
        let mut chart = ChartBuilder::on(area)
            .caption(fitted(&self.title, 72), (FONT, 18))
            .margin(10)
            .margin_right(28)
            .x_label_area_size(44)
            .y_label_area_size(40 + (CHARACTER_WIDTH * y.label_length()) as u32)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .x_desc(fitted(&self.x_label, 76))
            .y_desc(fitted(&self.y_label, 48))
            .label_style((FONT, 14))
            .axis_desc_style((FONT, 15))
            .light_line_style(TRANSPARENT)
            .bold_line_style(RGBColor(225, 225, 225))
            .draw()?;
        for (index, series) in self.series.iter().enumerate() {
            let (points, colour) = (self.visible(series), COLOURS[index % COLOURS.len()]);
            if series.is_filled {
                let bars = points.as_chunks().0.iter();
                let bar = |&[foot, _, top, _]: &[(f64, f64); 4]| {
                    Rectangle::new([foot, top], colour.filled())
                };
                chart.draw_series(bars.map(bar))?;
            }
            if series.markers || points.len() == 1 {
                chart.draw_series(points.iter().map(|&point| {
                    Circle::new(point, if series.line { 3 } else { 4 }, colour.filled())
                }))?;
            }
            if series.line && is_dashed(series, index) {
                chart.draw_series(DashedLineSeries::new(points, 6, 4, colour.stroke_width(2)))?;
            } else if series.line {
                chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?;
            }
        }
        Ok(())
    }

    fn draw_legend(&self, area: &DrawingArea<SVGBackend, Shift>, legend: &Legend) -> Drawn {
        for (index, series) in self.series.iter().enumerate() {
            let colour = COLOURS[index % COLOURS.len()];
            let x = (70 + (index % legend.columns) * legend.entry_width) as i32;
            let y = (index / legend.columns) as i32 * LEGEND_ROW as i32 + 8;
            let strokes: &[(i32, i32)] = match (series.line, is_dashed(series, index)) {
                (false, _) => &[],
                (true, false) => &[(0, 26)],
                (true, true) => &[(0, 6), (10, 16), (20, 26)],
            };
            for (from, to) in strokes {
                area.draw(&PathElement::new(
                    [(x + from, y), (x + to, y)],
                    colour.stroke_width(2),
                ))?;
            }
            if series.is_filled {
                area.draw(&Rectangle::new(
                    [(x + 7, y - 6), (x + 19, y + 6)],
                    colour.filled(),
                ))?;
            }
            if series.markers {
                area.draw(&Circle::new((x + 13, y), 3, colour.filled()))?;
            }
            area.draw(&Text::new(
                fitted(&series.name, 76),
                (x + 32, y - 5),
                (FONT, 15),
            ))?;
        }
        Ok(())
    }
}
