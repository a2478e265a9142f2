import Link from 'next/link';
import { CABINS, Landscape, readNights } from './cabins';

async function Card({ cabin }) {
  const nights = await readNights(cabin);
  return (
    <Link href={`/cabins/${cabin.id}`} className="card">
      <Landscape hue={cabin.hue} />
      <h2>{cabin.name}</h2>
      <p>{cabin.about}</p>
      {nights > 0 ? <p className="booked">Yours for {nights} nights</p> : <p>${cabin.price} a night</p>}
    </Link>
  );
}

export default function Home() {
  return (
    <>
      <h1>Find your quiet place</h1>
      <div className="cards">
        {CABINS.map((cabin) => (
          <Card key={cabin.id} cabin={cabin} />
        ))}
      </div>
    </>
  );
}
