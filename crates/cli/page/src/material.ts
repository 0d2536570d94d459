// One shader for all passes. Each body's color and visibility come from a texture, so a batch is one draw call.

import { DoubleSide, type IUniform, ShaderMaterial } from "three";

export const TEXTURE_WIDTH = 1024;
export type Pass = "OPAQUE" | "GLASS" | "EDGES" | "DOTS" | "PICK";

const vertexShader = `
  attribute float item;
  uniform sampler2D colors;
  uniform float leastOpacity;
  flat varying vec4 own;
  varying vec3 place, seen;
  flat varying vec3 code;
  flat varying int hasFaces;
  void main() {
    int number = item < 0. ? -1 - int(item) : int(item);
    hasFaces = int(item >= 0.);
    code = vec3((ivec3(number + 1) >> ivec3(0, 8, 16)) & 255) / 255.;
    own = texelFetch(colors, ivec2(number % ${TEXTURE_WIDTH}, number / ${TEXTURE_WIDTH}), 0);
    place = position;
    seen = (modelViewMatrix * vec4(position, 1.)).xyz;
    #if defined(EDGES_PASS)
      // A pixel or two toward the eye, so that an edge wins against its own faces.
      seen = isOrthographic ? seen + vec3(0., 0., .005 / projectionMatrix[1][1]) : seen * .9985;
    #endif
    gl_Position = projectionMatrix * vec4(seen, 1.);
    gl_PointSize = 14.;
    bool shows = own.a > 0.;
    #if defined(OPAQUE_PASS)
      shows = own.a == 1.;
    #elif defined(GLASS_PASS)
      shows = shows && own.a < 1.;
    #elif defined(PICK_PASS)
      shows = own.a > leastOpacity;
      own = vec4(code, 1.);
    #endif
    if (!shows) gl_Position = vec4(2., 2., 2., 1.);
  }`;

const fragmentShader = `
  uniform vec4 section;
  uniform sampler2D owners;
  flat varying vec4 own;
  varying vec3 place, seen;
  flat varying vec3 code;
  flat varying int hasFaces;
  bool isSeenAt(int right, int up) {
    return distance(texelFetch(owners, ivec2(gl_FragCoord.xy) + ivec2(right, up), 0).rgb, code) < .001;
  }
  void main() {
    if (dot(place, section.xyz) > section.w) discard;
    #if defined(PICK_PASS) || defined(DOTS_PASS)
      gl_FragColor = own;
    #elif defined(EDGES_PASS)
      bool isSeen = isSeenAt(0, 0) || isSeenAt(1, 0) || isSeenAt(-1, 0) || isSeenAt(0, 1) || isSeenAt(0, -1);
      if (RANK == 1 && own.a == 1. && hasFaces == 1 && !isSeen) discard;
      gl_FragColor = hasFaces == 0 && own.a == 1. ? own : vec4(own.rgb * (own.a < .1 ? .9 : .5), min(.7, own.a * 4.));
    #else
      vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
      gl_FragColor = vec4(own.rgb * (.68 + .34 * dot(normal, vec3(-.36, .66, .66))), own.a);
    #endif
  }`;

/** Faces step back, those of the building most, so that the bodies of a result win where they coincide. */
export function material(pass: Pass, uniforms: Record<string, IUniform>, rank: number): ShaderMaterial {
  const isSolid = pass === "OPAQUE" || pass === "PICK";
  return new ShaderMaterial({
    vertexShader,
    fragmentShader,
    uniforms,
    defines: { [`${pass}_PASS`]: "", RANK: rank },
    side: DoubleSide,
    forceSinglePass: true,
    transparent: !isSolid,
    depthWrite: isSolid,
    depthTest: pass !== "DOTS",
    polygonOffset: true,
    polygonOffsetUnits: 1 + 4 * rank,
  });
}
