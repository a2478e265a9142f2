import '@fontsource-variable/inter';
import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

const TURNS_PER_SECOND = 0.8;
const canvas = document.querySelector('canvas');
const renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
renderer.setSize(canvas.width, canvas.height);

const scene = new THREE.Scene();
scene.background = new THREE.Color('#ece4d6');
const sun = new THREE.DirectionalLight('#fff', 1.8);
sun.position.set(2, 4, 5);
scene.add(sun, new THREE.HemisphereLight('#fff', '#9c8f7c', 1.8));

const camera = new THREE.PerspectiveCamera(35, canvas.width / canvas.height, 0.1, 50);
camera.position.set(-3.5, 1, 7.5);
const controls = new OrbitControls(camera, canvas);
Object.assign(controls, { enableDamping: true, dampingFactor: 0.15, minDistance: 5, maxDistance: 10 });
controls.target.set(0, -0.4, 0);

const paint = new THREE.MeshPhongMaterial({ color: '#6fa287', shininess: 60 });
const brass = new THREE.MeshPhongMaterial({ color: '#d9ae5f', shininess: 90 });
const steel = new THREE.MeshLambertMaterial({ color: '#fffaf0' });

function addPart(parent, geometry, material) {
  const mesh = new THREE.Mesh(geometry, material);
  parent.add(mesh);
  return mesh;
}

addPart(scene, new THREE.CylinderGeometry(0.6, 0.75, 0.18, 40).translate(0, -1.8, -0.3), paint);
addPart(scene, new THREE.CylinderGeometry(0.07, 0.07, 1.6, 16).translate(0, -1, -0.45), brass);
addPart(scene, new THREE.CapsuleGeometry(0.3, 0.4, 8, 24).rotateX(Math.PI / 2).translate(0, 0, -0.5), paint);
addPart(scene, new THREE.TorusGeometry(1.15, 0.06, 10, 64).translate(0, 0, 0.1), paint);
for (let rib = 0; rib < 6; rib++) {
  const arc = new THREE.TorusGeometry(1.15, 0.012, 5, 24, Math.PI).scale(1, 0.35, 1).rotateX(-Math.PI / 2);
  addPart(scene, arc.rotateZ((rib * Math.PI) / 6).translate(0, 0, 0.1), steel);
}

const rotor = new THREE.Group();
scene.add(rotor);
addPart(rotor, new THREE.SphereGeometry(0.19, 20, 12).translate(0, 0, 0.15), brass);
for (let blade = 0; blade < 3; blade++) {
  const leaf = new THREE.SphereGeometry(1, 20, 10).scale(0.28, 0.47, 0.03).rotateY(0.4).translate(0, 0.57, 0.12);
  addPart(rotor, leaf.rotateZ((blade * 2 * Math.PI) / 3), paint);
}

const finishes = [...document.querySelectorAll('input')];
for (const input of finishes) input.onchange = () => paint.color.set(input.style.backgroundColor);

let [on, speed, lastMs] = [false, 0, 0];
document.querySelector('button').onclick = ({ target }) => {
  on = !on;
  target.textContent = on ? 'Switch off' : 'Switch on';
};

/** Says what the scene holds. */
function describe() {
  const finish = finishes.find((input) => paint.color.equals(new THREE.Color(input.style.backgroundColor)));
  const side = controls.getAzimuthalAngle() > 0 ? 'right' : 'left';
  const view = `${controls.getDistance() < 7.5 ? 'Close up' : 'Seen'} from the ${side}`;
  const motor = speed === TURNS_PER_SECOND ? 'Full speed' : speed > 0 ? 'Turning' : 'Off';
  return `${finish.ariaLabel} · ${view} · ${motor}`;
}

const status = document.querySelector('#status');
renderer.setAnimationLoop((nowMs) => {
  const seconds = (nowMs - lastMs) / 1000;
  lastMs = nowMs;
  speed = THREE.MathUtils.clamp(speed + (on ? seconds : -seconds), 0, TURNS_PER_SECOND);
  rotor.rotation.z -= 2 * Math.PI * speed * seconds;
  controls.update();
  renderer.render(scene, camera);
  if (status.textContent !== describe()) status.textContent = describe();
});
