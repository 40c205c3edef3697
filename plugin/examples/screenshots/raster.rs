//! Paints egui's triangles as its OpenGL painter does, so that pictures need no display or GPU.

use egui::epaint::{ClippedShape, Primitive, Vertex};
use egui::{ColorImage, Context, Pos2, Rect, Vec2, pos2};

/// The size, and the red, green and blue of each pixel.
pub fn paint(context: &Context, shapes: Vec<ClippedShape>) -> ([usize; 2], Vec<u8>) {
    let scale = context.pixels_per_point();
    let atlas = context.fonts(|fonts| fonts.image());
    let screen = context.content_rect() * scale;
    let width = screen.width() as usize;
    let height = screen.height() as usize;
    let mut pixels = vec![[0.0f32; 3]; width * height];
    for clipped in context.tessellate(shapes, scale) {
        let Primitive::Mesh(mesh) = clipped.primitive else { continue };
        for indices in mesh.indices.chunks(3) {
            let corners = [0, 1, 2].map(|corner| mesh.vertices[indices[corner] as usize]);
            let points = corners.map(|corner| corner.pos * scale);
            let clip = (clipped.clip_rect * scale).intersect(screen);
            let bounds = Rect::from_points(&points).expand(0.5).intersect(clip);
            let span =
                |axis: usize| bounds.min[axis].round() as usize..bounds.max[axis].round() as usize;
            for (x, y) in span(1).flat_map(|y| span(0).map(move |x| (x, y))) {
                // Slightly off centre, so that no pixel lies on an edge that two triangles share.
                let Some(shares) = shares(points, pos2(x as f32 + 0.5013, y as f32 + 0.5007))
                else {
                    continue;
                };
                let colour = shade(corners, shares, &atlas);
                let pixel = &mut pixels[y * width + x];
                *pixel = [0, 1, 2].map(|part| colour[part] + pixel[part] * (1.0 - colour[3]));
            }
        }
    }
    (
        [width, height],
        pixels.as_flattened().iter().map(|part| (part * 255.0).round() as u8).collect(),
    )
}

/// Barycentric coordinates, for a point inside the triangle.
fn shares([a, b, c]: [Pos2; 3], point: Pos2) -> Option<[f32; 3]> {
    let area = |first: Vec2, second: Vec2| first.x * second.y - first.y * second.x;
    let shares = [(b, c), (c, a), (a, b)]
        .map(|(from, to)| area(to - from, point - from) / area(b - a, c - a));
    shares.iter().all(|share| (0.0..=1.0).contains(share)).then_some(shares)
}

/// Premultiplied red, green, blue and alpha.
fn shade(corners: [Vertex; 3], shares: [f32; 3], atlas: &ColorImage) -> [f32; 4] {
    let mix = |part: &dyn Fn(&Vertex) -> f32| {
        corners.iter().zip(shares).map(|(corner, share)| part(corner) * share).sum::<f32>()
    };
    let texel = |axis: usize| {
        ((mix(&|corner| corner.uv[axis]) * atlas.size[axis] as f32) as usize)
            .min(atlas.size[axis] - 1)
    };
    let texture = atlas[(texel(0), texel(1))];
    std::array::from_fn(|part| {
        mix(&|corner| corner.color[part].into()) * f32::from(texture[part]) / 65025.0
    })
}
