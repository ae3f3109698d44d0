//! Lays a diagram out and writes it as SVG.

use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::diagram::Diagram;
use crate::error::Result;

impl Diagram {
    pub fn to_svg(&self) -> Result<String> {
        let mut graph = VisualGraph::new(Orientation::LeftToRight);
        let handles: Vec<_> = self
            .nodes
            .iter()
            .map(|node| {
                graph.add_node(Element::create(
                    ShapeKind::new_circle(&node.label),
                    StyleAttr::simple(),
                    Orientation::TopToBottom,
                    Point::new(90., 40.),
                ))
            })
            .collect();
        for edge in &self.edges {
            graph.add_edge(Arrow::simple(&edge.label), handles[edge.from], handles[edge.to]);
        }
        let mut writer = SVGWriter::new();
        graph.do_it(false, false, false, &mut writer);
        Ok(writer.finalize())
    }
}
