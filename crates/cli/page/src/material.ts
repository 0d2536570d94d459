// One shader for all passes. Each body's color and visibility come from a texture, so a batch is one draw call.

import { DoubleSide, type IUniform, ShaderMaterial } from "three";

export const TEXTURE_WIDTH = 1024;
export type Pass = "OPAQUE" | "GLASS" | "EDGES" | "DOTS" | "PICK";

const vertexShader = `
  attribute float item;
  uniform sampler2D colors;
  varying vec4 own;
  varying vec3 place, seen;
  void main() {
    int number = int(item);
    own = texelFetch(colors, ivec2(number % ${TEXTURE_WIDTH}, number / ${TEXTURE_WIDTH}), 0);
    place = position;
    seen = (modelViewMatrix * vec4(position, 1.)).xyz;
    gl_Position = projectionMatrix * vec4(seen, 1.);
    gl_PointSize = 9.;
    bool shows = own.a > 0.;
    #if defined(OPAQUE_PASS)
      shows = own.a == 1.;
    #elif defined(GLASS_PASS)
      shows = shows && own.a < 1.;
    #elif defined(PICK_PASS)
      own = vec4((ivec3(number + 1) >> ivec3(0, 8, 16)) & 255, 255.) / 255.;
    #endif
    if (!shows) gl_Position = vec4(2., 2., 2., 1.);
  }`;

const fragmentShader = `
  uniform vec4 section;
  varying vec4 own;
  varying vec3 place, seen;
  void main() {
    if (dot(place, section.xyz) > section.w) discard;
    #if defined(PICK_PASS) || defined(DOTS_PASS)
      gl_FragColor = own;
    #elif defined(EDGES_PASS)
      gl_FragColor = vec4(own.rgb * (own.a < .1 ? .9 : .5), min(.7, own.a * 4.));
    #else
      vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
      gl_FragColor = vec4(own.rgb * (.68 + .34 * dot(normal, vec3(-.36, .66, .66))), own.a);
    #endif
  }`;

/** Faces step back by `offset`, so that edges and the bodies of a result win where they coincide. */
export function material(pass: Pass, uniforms: Record<string, IUniform>, offset: number): ShaderMaterial {
  const isSolid = pass === "OPAQUE" || pass === "PICK";
  return new ShaderMaterial({
    vertexShader,
    fragmentShader,
    uniforms,
    defines: { [`${pass}_PASS`]: "" },
    side: DoubleSide,
    forceSinglePass: true,
    transparent: !isSolid,
    depthWrite: isSolid,
    depthTest: pass !== "DOTS",
    polygonOffset: true,
    polygonOffsetFactor: offset,
    polygonOffsetUnits: offset,
  });
}
